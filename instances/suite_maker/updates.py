"""``python -m suite_maker.updates TABLE``: how newer published values differ from the suites'."""

import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from shopbench import InputError, Reference, Suite
from shopbench.suites import find_suite, standings
from shopbench.support import naming_file
from shopbench_instances.manifest import MANIFESTS, built_in_suites
from suite_maker.release import release, run

_COLUMNS = ("instance", "kind", "value", "source")


class Value(NamedTuple):
    suite: str
    name: str
    kind: str  # "lower" or "upper"
    reference: Reference


def main(
    table: Annotated[
        Path | None,
        typer.Argument(help="FJSPLib's bks.json, or a CSV of instance, kind, value and source."),
    ] = None,
    write: Annotated[
        bool, typer.Option("--release", help="Make the next version of each suite that gains.")
    ] = False,
    own: Annotated[
        list[str] | None,
        typer.Option(metavar="SUITE", help="Take its certificates and our proofs too."),
    ] = None,
) -> None:
    """Show how a table of published values differs from the newest version of each suite."""
    newest = {suite.name: suite for suite in sorted(built_in_suites(), key=lambda s: s.version)}
    if not (table or own):
        raise InputError("name a table of values, or a suite with --own")
    values = [value for name in own or () for value in _from_our_work(find_suite(name))]
    if table:
        with naming_file(table):
            values += (_from_listing if table.suffix == ".json" else _from_csv)(table, newest)
    for suite in newest.values():
        manifest = json.loads((MANIFESTS / f"{suite.id}.json").read_bytes())
        gains = [apply(manifest, value) for value in values if value.suite == suite.name]
        if write and any(gains):
            release(manifest | {"version": suite.version + 1})


def apply(manifest: dict[str, Any], value: Value) -> bool:
    """Print any difference, and take the value into the manifest if it is better."""
    [row] = (each for each in manifest["instances"] if each["name"] == value.name)
    sources, new, sign = manifest["sources"], value.reference, 1 if value.kind == "lower" else -1
    old = row.get(value.kind, [None])[0]
    if old == new.value:
        return False
    opposite = row.get("upper" if value.kind == "lower" else "lower")
    if opposite and sign * new.value > sign * opposite[0]:
        verdict = f"contradicts our {opposite[0]}, and is left out"
    else:
        verdict = "better" if old is None or sign * new.value > sign * old else "worse"
    print(
        f"{value.suite}/{value.name} {value.kind}: {old} -> {new.value}, {verdict} ({new.source})"
    )
    if verdict == "better":
        if new.source not in sources:
            sources.append(new.source)
        row[value.kind] = [new.value, sources.index(new.source)]
    return verdict == "better"


def _from_our_work(suite: Suite) -> Iterator[Value]:
    for standing in standings(suite):
        entry = standing.entry
        if standing.certificate:
            yield Value(suite.name, entry.name, "upper", standing.certificate.reference)
        if standing.proved_lower:
            yield Value(suite.name, entry.name, "lower", standing.proved_lower)


def _from_csv(table: Path, suites: dict[str, Suite]) -> Iterator[Value]:
    rows = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    for line, row in enumerate(rows, start=2):
        instance, kind, value, source = (row.get(column) or "" for column in _COLUMNS)
        suite, _, name = instance.partition("/")
        if not (suite in suites and kind in ("lower", "upper") and value.isdecimal() and source):
            cause = "expected SUITE/NAME, 'lower' or 'upper', a whole number and a source"
            raise InputError(f"{cause}, under {', '.join(_COLUMNS)}", f"line {line}")
        yield Value(suite, suites[suite].entry(name).name, kind, Reference(int(value), source))


def _from_listing(table: Path, suites: dict[str, Suite]) -> Iterator[Value]:
    try:
        listed = {item["instance"]: item for item in json.loads(table.read_bytes())}
        for suite in suites.values():
            for entry in suite.entries:
                if item := listed.get(listed_name(suite.name, entry.name)):
                    for kind in ("lower", "upper"):
                        value, finders = listed_bound(item, kind)
                        source = f"FJSPLib, by {finders or 'an unnamed solver'}"
                        yield Value(suite.name, entry.name, kind, Reference(value, source))
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"expected a list as in FJSPLib's bks.json ({error!r})") from None


def listed_bound(item: dict[str, Any], kind: str) -> tuple[int, str]:
    """The "lower" or "upper" bound of an item of a ``bks.json``, and all who found it."""
    value, found = item[f"{kind}_bound"], item["lb_data" if kind == "lower" else "ub_data"]
    return value, " and ".join(each["solver"] for each in found if each["value"] == value)


def listed_name(suite: str, name: str) -> str | None:
    """What FJSPLib or JSPLib calls an instance, if it lists the suite."""
    if suite == "fattahi":
        return f"fattahi{int(name[4:]) + 10 * name.startswith('m')}"
    if suite == "hurink":
        return re.sub(r"(.*)-(.*)", r"\2_\1", name)
    if suite == "jobshop":
        return name + ("js" if name.startswith("ta") else "")
    if suite in ("brandimarte", "barnes", "kacem", "behnke", "dauzere"):
        return ("dpp" if suite == "dauzere" else "") + name
    return None


if __name__ == "__main__":
    run(main)
