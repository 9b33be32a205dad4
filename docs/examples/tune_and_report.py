"""Tune a parameter on some instances, and report on others that the tuning never saw."""

import shopbench

TRAINING, HELD_OUT = ["nourali*", "lee*"], ["roketsan*", "ozguven*"]


def most_work(instance, run, haste=1.0):
    """Start early, and prefer the job with much work left."""
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(min(choices, key=lambda c: haste * c.end - builder.remaining_work(c.job)))
    return builder.solution()


def training_score(haste):
    """Any tuner can minimise this: for Optuna, call it with ``trial.suggest_float(...)``."""
    results = shopbench.benchmark("papers", most_work, instances=TRAINING, params={"haste": haste})
    [row] = results.rows(by="solver")
    return row["mean_score"]


best = min([0.5, 2, 10], key=training_score)
report = shopbench.benchmark(
    "papers", {"tuned": most_work, "rules": "rules"}, instances=HELD_OUT, params={"haste": best}
)
print(f"With haste={best}, on the held-out instances:")
print(report.table())
