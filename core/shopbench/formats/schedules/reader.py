"""From a file to a schedule."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import partial
from os import PathLike
from typing import Any

from attrs import evolve

from shopbench.formats.certificate import CERTIFICATE_FORMAT, certificate_from_data
from shopbench.formats.hints import Hints, LayoutFiles, NamedColumns
from shopbench.formats.native import SOLUTION_FORMAT, is_native, solution_from_data
from shopbench.formats.reader import OTHER_LAYOUTS, Match, Reader, only_reading, readers
from shopbench.formats.schedules.numbering import Numbering
from shopbench.formats.schedules.path import schedule_of
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.schedules.schedule import Schedule
from shopbench.formats.schedules.understanding import require_same_code_page
from shopbench.formats.source import Source, naming_code_page, read_source, reading
from shopbench.model import Instance, Solution
from shopbench.plugin import Registry
from shopbench.support.errors import InputError


def read_solution(
    path: str | PathLike[str],
    instance: Instance,
    *,
    format: str | None = None,
    layout: LayoutFiles = None,
    column: NamedColumns = None,
    columns: str | Sequence[str] | NamedColumns = None,
    decode: str | None = None,
    origin: str | datetime | None = None,
    unit: str | timedelta | None = None,
    dates: str | None = None,
    as_is: bool = False,
    encoding: str | None = None,
) -> Solution:
    """The schedule in a file of any known layout. Sequences that deadlock are an input error.

    The keywords are the flags of ``shopbench check``: ``column={"job": "Lot"}`` names headings,
    and ``columns=["job", "machine", "start"]`` reads a file that has none.
    """
    if isinstance(columns, dict):
        column, columns = columns, None
    hints = Hints(
        format=format,
        layout=layout,
        column=column,
        columns=columns,  # type: ignore[arg-type]
        decode=decode,
        origin=origin,
        unit=unit,
        dates=dates,
        as_is=as_is,
        encoding=encoding,
    )
    schedule = read_schedule(path, instance, hints=hints)
    for deadlock in schedule.deadlocks:
        raise InputError(f"deadlock: {deadlock.message}", schedule.place(deadlock.rows[0]), path)
    return schedule.solution


def read_schedule(
    path: str | PathLike[str],
    instance: Instance,
    numbering: Numbering | None = None,
    *,
    hints: Hints | None = None,
    registry: Registry | None = None,
    content: bytes | None = None,
) -> Schedule:
    """Like ``read_solution``, with notes on how the file was read, and with its deadlocks.

    With its ``content`` given, the file is not opened.
    """
    hints = hints or Hints()
    with reading(path):
        source = read_source(path, encoding=hints.encoding, content=content)
        source = evolve(source, hints=hints, instance=instance)
        with naming_code_page(source):
            schedule = _described(source, numbering) or _read(source, numbering, registry)
        if not hints.as_is:
            require_same_code_page(schedule, instance)
        return evolve(schedule, notes=(*schedule.notes, *source.notes))


def _read(source: Source, numbering: Numbering | None, registry: Registry | None) -> Schedule:
    is_ours = not source.hints.format and _is_ours(source)
    among = [_JSON] if is_ours else schedule_readers(registry)
    finish = partial(_finish, source, numbering or Numbering())
    schedule = only_reading(source, among, finish, lambda each: {*each.solution.operations})
    if schedule is None:
        raise _no_schedule(source)
    return schedule


def _described(source: Source, numbering: Numbering | None) -> Schedule | None:
    """None if no ``--layout`` is for a schedule."""
    if not source.hints.layout or _is_ours(source):
        return None
    from shopbench.formats.layout.description import layout_for
    from shopbench.formats.layout.reading import described_schedule

    layout = layout_for("schedule", source.hints.layout)
    return described_schedule(layout, source, numbering or Numbering()) if layout else None


def lone_solution(path: str | PathLike[str]) -> Solution | None:
    """The solution in a file of our own format, which needs no instance. Else None."""
    with reading(path):
        source = read_source(path)
        may_be_one = SOLUTION_FORMAT in source.text and source.is_json()
        found = _native_part(source.data) if may_be_one else None
        is_one = found and isinstance(found[0], dict) and found[0]["format"] == SOLUTION_FORMAT
        return solution_from_data(*found) if found and is_one else None


def schedule_readers(registry: Registry | None = None) -> list[Reader]:
    return [_JSON, *readers("schedule", registry)]


def _finish(
    source: Source, numbering: Numbering, reader: Reader, found: object, match: Match
) -> Schedule:
    if isinstance(found, Schedule):
        return found
    listed: list[Any] = list(found) if isinstance(found, Iterable) else [None]
    if all(isinstance(row, dict) for row in listed):
        found = Rows.of(listed)
    if not isinstance(found, Rows):
        raise InputError(f"the reader {reader.name!r} gave no rows, but {type(found).__name__}")
    rows = evolve(found, description=found.description or reader.summary or reader.name)
    is_a_guess = match is Match.MAYBE
    return schedule_of(rows, source.instance, numbering, source.hints, is_a_guess=is_a_guess)


def _no_schedule(source: Source) -> InputError:
    cause = "found no schedule; expected job, operation, machine, start and end"
    if source.is_json():
        keys = ", ".join([*source.data][:12]) if isinstance(source.data, dict) else "none"
        cause += f" as keys, not {keys}. Name others with --column ROLE=KEY"
        return InputError(f"{cause}. {OTHER_LAYOUTS}", "$")
    first = source.text.strip().partition("\n")[0][:80]
    cause += " in a header row" + (f", but the file begins {first!r}" if first else "")
    flags = "--column ROLE=HEADER, or in turn with --columns job,operation,machine,start,end"
    return InputError(
        f"{cause}. Name columns with {flags}. {OTHER_LAYOUTS}", "line 1" if first else ""
    )


def _is_ours(source: Source) -> bool:
    try:
        return source.is_json() and _native_part(source.data) is not None
    except InputError:
        return False  # it may be a Python literal; if not, the fault comes up again


def _native_part(data: object) -> tuple[object, str] | None:
    """The solution, alone or in a document such as a run record, and its path."""
    inner = data.get("solution") if isinstance(data, dict) else None
    for part, place in ((inner, "$.solution"), (data, "$")):
        has_our_keys = isinstance(part, dict) and part.keys() >= {"format", "version", "operations"}
        if has_our_keys or is_native(part):
            return part, place
    return None


def _read_json(source: Source) -> Schedule:
    part, place = _native_part(source.data) or (source.data, "$")
    instance = source.instance
    if isinstance(part, dict) and part.get("format") == CERTIFICATE_FORMAT:
        solution, where = certificate_from_data(part, instance), "$.order, number {1}"
        notes = ["shopbench certificate, with each operation as early as its order allows"]
    else:
        solution, where = solution_from_data(part, place), f"{place}.operations[{{0}}]"
        notes = ["shopbench solution"]
        if solution.instance and instance.name and solution.instance != instance.name:
            notes.append(f"it names the instance {solution.instance!r}, not {instance.name!r}")
    return Schedule(
        solution=solution,
        place=lambda row: where.format(row, row + 1),
        notes=tuple(notes),
        is_native=True,
    )


_JSON = Reader(
    name="json",
    reads="schedule",
    summary="shopbench solution, alone or in a run record or a certificate",
    example='{"format": "shopbench-solution", "version": 1,\n "operations": [{"job": "J1", ...}]}',
    recognise=lambda source: source.is_json() and _native_part(source.data) is not None,
    read=_read_json,
)
