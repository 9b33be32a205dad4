"""``shopbench suites``: the suites, or one suite's instances and what is known about them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated

import typer
from tabulate import tabulate

from shopbench.cli.shared import AsJson, PluginFiles, print_json
from shopbench.plugin import Registry
from shopbench.suites import Reference, Standing, Suite, all_suites, find_suite, standings
from shopbench.support.escaping import terminal_text


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[SUITE]", help="NAME, NAME@VERSION or a folder.")
    ] = None,
    published: Annotated[
        bool, typer.Option("--published", help="Also list the figures printed in papers.")
    ] = False,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """List the suites, or one suite's instances with their bounds and sources."""
    registry = Registry(plugins or ())
    if name is None:
        _list(sorted(all_suites(registry), key=lambda each: (each.name, each.version)), as_json)
        return
    suite = find_suite(name, registry)
    rows = standings(suite, registry)
    if as_json:
        print_json({**_summary(suite), "entries": [row.to_data() for row in rows]})
    else:
        print("\n\n".join(filter(None, _sections(suite, rows, published))))


def _list(suites: Sequence[Suite], as_json: bool) -> None:
    if as_json:
        print_json([_summary(suite) for suite in suites])
        return
    rows = []
    for suite in suites:
        instances, optima, download = suite.outline()
        rows.append([suite.id, instances, optima, "yes" if download else "no", suite.description])
    print(_table(["suite", "instances", "optimal references", "download", "description"], rows))
    print("\n`shopbench suites NAME` lists a suite's instances and bounds.")


def _summary(suite: Suite) -> dict[str, object]:
    return {
        "id": suite.id,
        "name": suite.name,
        "version": suite.version,
        "description": suite.description,
        "citation": suite.citation,
        **suite.outline()._asdict(),
        "digest": suite.digest,
    }


def _sections(suite: Suite, rows: Sequence[Standing], published: bool) -> Iterator[str]:
    yield _lines([f"{suite.id}: {suite.description}".removesuffix(": "), suite.citation])
    yield from _bounds(rows)
    if any(row.baseline and row.baseline != row.entry.upper for row in rows):
        yield "Some references are our own values. Papers measure their gaps from the baseline."
    if any(row.entry.upper is None for row in rows):
        yield "Without a reference, runs are scored against the best result found."
    yield _titled("Errata", (f"{r.entry.name}: {erratum}" for r in rows for erratum in r.errata))
    yield _titled("Notes", (f"{r.entry.name}: {r.entry.note}" for r in rows if r.entry.note))
    yield _titled("Certificates not checked", {row.unchecked for row in rows if row.unchecked})
    if any(row.entry.published for row in rows):
        yield _figures(rows) if published else "--published adds the figures printed in papers."


def _bounds(rows: Sequence[Standing]) -> tuple[str, str]:
    """The table of bounds, and the sources that its marks refer to."""
    sources: dict[str, int] = {}

    def marked(bound: Reference | None) -> str | None:
        if bound is None:
            return None
        return f"{bound.value} [{sources.setdefault(bound.source, len(sources) + 1)}]"

    columns: dict[str, Sequence[object]] = {
        "instance": [row.entry.name for row in rows],
        "lower": [marked(row.lower) for row in rows],
        "reference": [marked(row.entry.upper) for row in rows],
        "baseline run": [marked(row.baseline) for row in rows],
        "best known": [marked(row.best) for row in rows],
        "status": [row.status for row in rows],
        "certificate": [(c := r.certificate) and f"{c.objective} by {c.author}" for r in rows],
    }
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    table = _table([*shown], zip(*shown.values(), strict=True))
    return table, _lines(f"[{mark}] {source}" for source, mark in sources.items())


def _figures(rows: Sequence[Standing]) -> str:
    cells = (
        [row.entry.name, figure.method, figure.value, figure.source, figure.note]
        for row in rows
        for figure in row.entry.published
    )
    table = _table(["instance", "method", "value", "source", "note"], cells)
    return f"Printed in papers: reported, not verified\n{table}"


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [["-" if cell is None else terminal_text(str(cell)) for cell in row] for row in rows]
    return tabulate(cells, headers, disable_numparse=True)


def _titled(title: str, lines: Iterable[str]) -> str:
    body = _lines(f"  {line}" for line in lines)
    return body and f"{title}\n{body}"


def _lines(lines: Iterable[str]) -> str:
    return "\n".join(terminal_text(line) for line in lines if line)
