"""``shopbench test-plugin``: the conformance checks for one solver or extension."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated

import typer
from attrs import asdict

from shopbench.cli.run_options import Params, Verbose
from shopbench.cli.shared import AsJson, PluginFiles, print_json
from shopbench.plugin import Registry
from shopbench.runner.referee import parse_entrants
from shopbench.suites import resolve_instance
from shopbench.support.escaping import terminal_text
from shopbench.testing.conformance import INSTANCES, TIME_LIMIT, CheckResult, Verdict, examine
from shopbench.testing.extensions import check_extension
from shopbench.testing.trial import Trial


def command(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME[:K=V,...]", help="A solver or an extension; see `shopbench solvers`."
        ),
    ],
    shops: Annotated[
        list[str] | None,
        typer.Argument(metavar="[INSTANCE]...", help="For an extension: shops that have its data."),
    ] = None,
    param: Params = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time for one short run.")
    ] = TIME_LIMIT,
    instances: Annotated[
        int, typer.Option(metavar="N", help="Instances for each feature and objective.")
    ] = INSTANCES,
    skip: Annotated[
        list[str] | None, typer.Option(metavar="CHECK", help="Leave a check out. Repeatable.")
    ] = None,
    plugin: PluginFiles = None,
    verbose: Verbose = False,
    as_json: AsJson = False,
) -> None:
    """Test a solver's features, time limit, seeds and bounds, or an extension's constrain.

    Exits with 1 if a check fails.
    """
    registry = Registry(plugin or ())
    checks: Iterable[CheckResult]
    if shops or (name in registry.extensions and name not in registry.solvers):
        given = [resolve_instance(each, registry).instance for each in shops or ()]
        kind, label = "extension", name
        checks = check_extension(name, given, plugins=registry.files)
    else:
        [entrant] = parse_entrants([name], param or (), registry)
        trial = Trial(registry.solver(entrant.name), entrant, time_limit, verbose)
        kind, label = "solver", entrant.label
        checks = examine(trial, instances, skip or ())
    results = []
    for result in checks:
        results.append(result)
        if not as_json:
            print(result, flush=True)
    counts = Counter(result.verdict for result in results)
    ok = not counts[Verdict.FAILED]
    if as_json:
        print_json({kind: label, "ok": ok, "checks": list(map(asdict, results))})
    else:
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
        print(terminal_text(f"{label} {'conforms' if ok else 'does not conform'}: {tally}"))
    if not ok:
        raise typer.Exit(1)
