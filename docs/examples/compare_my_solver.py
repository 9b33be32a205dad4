"""Compare my solver: a rule with a parameter, beside the built-in rules, in a table and a plot."""

from pathlib import Path

import shopbench


def most_work(instance, run, haste=1.0):
    """Start early, and prefer the job with much work left."""
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(min(choices, key=lambda c: haste * c.end - builder.remaining_work(c.job)))
    return builder.solution()


results = shopbench.benchmark(
    suites=["papers"],
    instances=["nourali*", "lee*"],
    solvers=[most_work, "rules"],
    grid={"haste": [1, 10]},
    output="results",
)
print(results.table())
Path("table.tex").write_text(results.table(by="instance", format="latex"))
results.plot("box", "gaps.pdf")
