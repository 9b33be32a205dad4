"""From a file to an instance."""

from functools import partial
from os import PathLike

from attrs import evolve, frozen

from shopbench.formats.clock import with_clock
from shopbench.formats.hints import Hints
from shopbench.formats.native import instance_from_data, is_native
from shopbench.formats.reader import OTHER_LAYOUTS, Match, Reader, only_reading, readers
from shopbench.formats.source import Source, naming_code_page, read_source, reading
from shopbench.model import Instance, Vehicle, fingerprint
from shopbench.plugin import Registry
from shopbench.support.errors import InputError
from shopbench.support.limits import MAX_OPERATIONS, enforce

# The key in an instance's metadata for a graph's own node numbers: {job: {operation: number}}.
OPERATION_NUMBERS = "operation_numbers"


@frozen
class Reading:
    """An instance, and how its file was read.

    Attributes:
        notes: The first names the format.
        headings: Those of the columns that were read, if it was a table.
        is_scaled: Its times were multiplied as ``--scale`` asks.
    """

    instance: Instance
    notes: tuple[str, ...]
    headings: tuple[str, ...] = ()
    is_scaled: bool = False


def read_instance(path: str | PathLike[str], format: str | None = None) -> Instance:
    """Read an instance. Its format is told from the content, unless ``format`` names it."""
    return read_instance_with_notes(path, format).instance


def read_instance_with_notes(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    hints: Hints | None = None,
    registry: Registry | None = None,
) -> Reading:
    """Like ``read_instance``, with notes on how the file was read."""
    hints = evolve(hints or Hints(), format=format) if format else hints or Hints()
    with reading(path):
        source = evolve(read_source(path, encoding=hints.encoding), hints=hints)
        with naming_code_page(source):
            found = _described(source, registry) or _read(source, registry)
        instance = as_hinted(found.instance, hints, is_scaled=found.is_scaled)
        instance = with_clock(instance, hints.origin, hints.unit)
        hidden = _notes_on_hidden(source)
    return evolve(found, instance=instance, notes=(*found.notes, *hidden, *source.notes))


def _notes_on_hidden(source: Source) -> list[str]:
    if source.workbook is None:
        return []
    from shopbench.formats.tables import hidden_sheets

    try:
        return [f"ignored the hidden sheet {each.name!r}" for each in hidden_sheets(source)]
    except InputError:  # an archive that a plug-in has read, and no workbook
        return []


def _read(source: Source, registry: Registry | None) -> Reading:
    is_ours = not source.hints.format and _recognise_json(source) is Match.SURE
    among = [_JSON] if is_ours else instance_readers(registry)
    found = only_reading(source, among, _finish, lambda each: fingerprint(each.instance))
    if found is None:
        raise InputError(
            "not an instance in a known format; expected JSON, a text format that starts with "
            "a line of numbers, or a table with the columns job, operation, machine and "
            f"duration (--column ROLE=HEADER names others). {OTHER_LAYOUTS}",
            "line 1" if source.workbook is None else "",
        )
    return found


def _described(source: Source, registry: Registry | None) -> Reading | None:
    """None if no ``--layout`` is for an instance."""
    if not source.hints.layout:
        return None
    from shopbench.formats.layout.description import layout_for
    from shopbench.formats.layout.routings import described_instance

    layout = layout_for("instance", source.hints.layout)
    return described_instance(layout, source, partial(_read, registry=registry)) if layout else None


def refuse_instance_layout(hints: Hints) -> None:
    """For a suite's instances, which are not read from a file that the user names."""
    if hints.layout:
        from shopbench.formats.layout.description import layout_for

        if layout := layout_for("instance", hints.layout):
            cause = "it describes an instance, but no instance's own file is named; leave it out"
            raise InputError(cause, file=layout.file)


def as_hinted(instance: Instance, hints: Hints, *, is_scaled: bool = False) -> Instance:
    """With as many vehicles as the user asks for. A flag that would change nothing is refused."""
    if hints.scale not in (None, 1) and not is_scaled:
        raise InputError(
            "only the times of an .fjs file can be multiplied; leave it out", "--scale"
        )
    if hints.vehicles in (None, len(instance.vehicles)):
        return instance
    if instance.depot is None:
        raise InputError("the shop has no depot, nor times for driving from one", "--vehicles")
    return evolve(instance, vehicles=[Vehicle(f"V{n + 1}") for n in range(hints.vehicles or 0)])


def instance_readers(registry: Registry | None = None) -> list[Reader]:
    return [_JSON, *readers("instance", registry)]


def _finish(reader: Reader, result: object, _: Match) -> Reading:
    if isinstance(result, Instance):
        return Reading(result, (reader.summary or reader.name,))
    if not isinstance(result, Reading):
        raise InputError(f"the reader {reader.name!r} gave no Instance, but {type(result)}")
    return result


def _recognise_json(source: Source) -> Match:
    if not source.is_json():
        return Match.NO
    enforce(source.text.count('"durations"'), MAX_OPERATIONS, "operations")
    enforce(source.text.count('"operation"'), MAX_OPERATIONS, "rows of operations")
    return Match.SURE if is_native(source.data) else Match.MAYBE


def _read_json(source: Source) -> Instance:
    """Other people's JSON is not told to add our keys."""
    data = source.data
    if (
        isinstance(data, dict)
        and not data.keys() & {"format", "version"}
        and '"plans"' not in source.text
    ):
        cause = f"this JSON is in no known layout: it has the keys {', '.join([*data][:12])}"
        expected = "a job shop's matrices of times and machines, or its machine and time pairs"
        raise InputError(f"{cause}; expected {expected}, or the 'format' shopbench-instance", "$")
    return instance_from_data(data)


_JSON = Reader(
    name="json",
    reads="instance",
    summary="shopbench JSON",
    example='{"format": "shopbench-instance", "version": 1,\n "machines": [...], "jobs": [...]}',
    recognise=_recognise_json,
    read=_read_json,
)
