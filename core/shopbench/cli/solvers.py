"""``shopbench solvers``: what can be run, and with which parameters."""

import textwrap
from typing import Annotated, Any

import typer
from attrs import asdict
from tabulate import tabulate

from shopbench.cli.shared import AsJson, PluginFiles, print_json
from shopbench.model import Extension, Feature, Objective
from shopbench.plugin import Parameter, Registry, Solver
from shopbench.support.escaping import terminal_text

_TEXT_WIDTH = 60


def command(
    name: Annotated[str | None, typer.Argument(help="Show this solver in full.")] = None,
    plugin: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """List the solvers, or show one solver's features and parameters."""
    registry = Registry(plugin or ())
    if name is None:
        solvers = sorted(registry.solvers.values(), key=lambda solver: solver.name)
    else:
        solvers = [registry.solver(name)]
    if as_json:
        print_json([_to_data(solver) for solver in solvers])
    elif name is None:
        rows = [(each.name, each.version, _kind(each), each.description) for each in solvers]
        print(_table(rows, ("solver", "version", "kind", "method")))
        if extensions := [_row_of(each, solvers) for each in registry.extensions.values()]:
            print("\n" + _table(extensions, ("extension", "version", "metrics", "solvers")))
        print("\n`shopbench solvers NAME` shows a solver's features and parameters.")
    else:
        _print_in_full(solvers[0])


def _row_of(extension: Extension, solvers: list[Solver]) -> tuple[str, ...]:
    takers = ", ".join(solver.name for solver in solvers if solver.keeps(extension))
    return extension.name, str(extension.version), ", ".join(extension.metrics), takers


def _to_data(solver: Solver) -> dict[str, Any]:
    return {
        "name": solver.name,
        "version": solver.version,
        "description": solver.description,
        "exact": solver.exact,
        "randomized": solver.randomized,
        "default": solver.default,
        "features": [each for each in Feature if each in solver.features],
        "objectives": [each for each in Objective if each in solver.objectives],
        "parameters": [asdict(parameter) for parameter in solver.parameters],
    }


def _kind(solver: Solver) -> str:
    return ("exact" if solver.exact else "heuristic") + (", default" if solver.default else "")


def _print_in_full(solver: Solver) -> None:
    data = _to_data(solver)
    print(terminal_text(f"{solver.name} {solver.version} ({_kind(solver)})"))
    if solver.description:
        print(terminal_text(solver.description))
    print(f"\nobjectives: {', '.join(data['objectives'])}")
    print(f"features: {', '.join(data['features']) or 'none beyond the classic problem'}")
    print(f"seeds: {'change the result' if solver.randomized else 'have no effect'}\n")
    rows = [(each.name, str(each.default), _meaning(each)) for each in solver.parameters]
    print(_table(rows, ("parameter", "default", "meaning")) if rows else "It has no parameters.")


def _meaning(parameter: Parameter) -> str:
    limits = [f"one of {', '.join(parameter.choices)}"] if parameter.choices else []
    if parameter.minimum is not None:
        limits.append(f"at least {parameter.minimum:g}")
    if parameter.maximum is not None:
        limits.append(f"at most {parameter.maximum:g}")
    return (
        f"{parameter.help.rstrip('.')} ({', '.join(limits)})".strip() if limits else parameter.help
    )


def _table(rows: list[Any], headers: tuple[str, ...]) -> str:
    cells = [[textwrap.fill(terminal_text(cell), _TEXT_WIDTH) for cell in row] for row in rows]
    return tabulate(cells, headers, disable_numparse=True)
