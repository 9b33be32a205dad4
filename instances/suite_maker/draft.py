"""A suite in the making, and its text as a manifest."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

import shopbench
from shopbench import Instance, Reference, SuiteEntry
from shopbench.suites import Published


@frozen(kw_only=True)
class Row:
    """``origin`` has the manifest's keys that say where the instance comes from.

    ``original`` is its entry in the suite that it was drawn from, which keeps its certificate.
    """

    name: str
    instance: Instance
    origin: Mapping[str, Any]
    original: SuiteEntry | None = None
    lower: Reference | None = None
    upper: Reference | None = None
    published: Sequence[Published] = ()
    note: str = ""


@frozen(kw_only=True)
class Draft:
    name: str
    version: int = 1
    description: str
    citation: str
    base_url: str = ""
    is_selection: bool = False
    rows: Sequence[Row]


def manifest_text(draft: Draft) -> str:
    sources: dict[str, int] = {}
    rows = [_row_data(row, sources) for row in draft.rows]
    head = {key: getattr(draft, key) for key in ("name", "version", "description", "citation")}
    if draft.base_url:
        head["base_url"] = draft.base_url
    if draft.is_selection:
        head["is_selection"] = True
    return as_text(head | {"sources": list(sources), "instances": rows})


def as_text(manifest: Mapping[str, Any]) -> str:
    """JSON with one source or instance a line."""

    def written(value: object) -> str:
        if isinstance(value, list):
            return "[\n" + ",\n".join(map(_compact, value)) + "]"
        return _compact(value)

    return "{" + ",\n".join(f'"{key}":{written(value)}' for key, value in manifest.items()) + "}\n"


def _compact(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))


def _row_data(row: Row, sources: dict[str, int]) -> dict[str, Any]:
    def place_of(source: str) -> int:
        return sources.setdefault(source, len(sources))

    published = [
        [figure.value, figure.method, place_of(figure.source), figure.claimed_optimal]
        + ([figure.note] if figure.note else [])
        for figure in row.published
    ]
    data = {
        "name": row.name,
        "lower": row.lower and [row.lower.value, place_of(row.lower.source)],
        "upper": row.upper and [row.upper.value, place_of(row.upper.source)],
        **row.origin,
        "fingerprint": shopbench.fingerprint(row.instance),
        "note": row.note,
        "published": published,
    }
    return {key: value for key, value in data.items() if value}
