"""A chromosome: jobs in the order of their dispatch, and a machine for each operation."""

from collections import Counter
from typing import Any

from attrs import evolve

from shopbench import InputError, Instance, formats
from shopbench.formats import Columns, Reader, Rows, Source, Table, whole_number
from shopbench_plugins.readers.schedules.claims import claim_in_data
from shopbench_plugins.readers.schedules.labels import COLUMNS, cells_of
from shopbench_plugins.readers.schedules.lists import holders

_PARTS: Columns = {
    "sequence": (
        "os",
        "osv",
        "operation sequence",
        "operation sequencing",
        "op seq",
        "op sequence",
        "operation order",
        "seq",
        "order",
        "工序编码",
        "工序排序",
    ),
    "machine": (
        "ms",
        "msv",
        "ma",
        "mav",
        "machine selection",
        "machine assignment",
        "machine choice",
        "machine sequence",
        "assignment",
        "机器编码",
        "机器选择",
    ),
    "worker": ("ws", "wa", "worker selection", "worker assignment"),
}


def _genes(source: Source) -> tuple[dict[str, list[Any]], dict[str, Any]] | None:
    """The lists by role, and the object that they are in."""
    hints = evolve(source.hints, shared=frozenset(name for _, name in source.hints.column))
    for _, values, lists in () if hints.columns else source.once(holders):
        names = list(lists)
        roles = formats.match_columns(names, _PARTS, hints=hints)
        is_a_table = {"start", "job"} & formats.candidate_columns(names, COLUMNS, hints).keys()
        genes = values[names[roles["sequence"]]] if "sequence" in roles else None
        if isinstance(genes, list) and str(genes[0])[:1].isdigit() and not is_a_table:
            return {role: lists[names[at]] for role, at in roles.items()}, values
    return None


def _read(source: Source) -> Rows:
    if (found := source.once(_genes)) is None:
        raise InputError("found no lists 'os' and 'ms'; name others with --column sequence=KEY")
    genes, holder = found
    place = "gene {}".format
    sequence = [whole_number(gene, place(at)) for at, gene in enumerate(genes.pop("sequence"))]
    order = _positions(sequence, source.instance)
    for role, values in genes.items():
        if len(values) != len(order):
            raise InputError(f"{len(values):,} genes give a {role}, for {len(order):,} operations")
    cells = {role: cells_of(values, role, place) for role, values in genes.items()}
    table = Table(cells={**cells, "position": order}, headings={}, lines=order, row_place=place)
    claim = claim_in_data(holder, source.instance)
    return Rows(f"a chromosome{claim.note}", table, claim.value, choices=True, dispatched=True)


def _positions(sequence: list[int], instance: Instance) -> list[int]:
    """Where each operation comes in the sequence. A job's nth mention is its nth operation."""
    sizes = [len(job.plans[0].operations) for job in instance.jobs]
    base = min(sequence)
    counts = Counter(gene - base for gene in sequence)
    of_jobs, of_operations = Counter(dict(enumerate(sizes))), Counter(range(sum(sizes)))
    if base in (0, 1) and counts in (of_jobs, of_operations):
        return sorted(range(len(sequence)), key=sequence.__getitem__)
    job = next((at for at, size in enumerate(sizes) if counts[at] != size), 0)
    raise InputError(
        f"the sequence must name each of the {len(sizes)} jobs once for each of its operations, "
        f"but it has {len(sequence):,} genes, and {counts[job]} for the {sizes[job]} of job "
        f"{instance.jobs[job].id}; is it this instance's?"
    )


READERS = [
    Reader(
        name="chromosome",
        reads="schedule",
        summary="an operation sequence and a machine choice; needs --decode append or insert",
        example='{"os": [0, 1, 1, 0, 0, 1],\n "ms": [0, 0, 1, 0, 1, 0]}',
        recognise=lambda source: source.once(_genes) is not None,
        read=_read,
    )
]
