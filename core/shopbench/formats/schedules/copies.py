"""Rows that name ``Saw``, in a shop whose machines are ``Saw.1``, ``Saw.2`` and so on."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import evolve

from shopbench.formats.schedules.entries import Draft
from shopbench.formats.tables import folded
from shopbench.model import Instance, Objective, ScheduledOperation

_COPY = re.compile(r"(.*[^\W\d].*)\.\d+")


def on_first_copies(draft: Draft, written: list[str]) -> list[str]:
    """Such rows stand on the first copy until their times are known.

    They are refused unless the choice of a copy can make no difference but for overlaps.
    """
    table, groups = draft.table, defaultdict(list)
    for machine in draft.instance.machines:
        stem = machine.id
        while copy := _COPY.fullmatch(stem):
            groups[folded(stem := copy[1])].append(machine.id)
    if not groups:
        return written
    own = {folded(machine.id) for machine in draft.instance.machines}
    names = {text: folded(text) for text in dict.fromkeys(written)}
    named = {text: groups[name] for text, name in names.items() if name in groups.keys() - own}
    for text, copies in named.items():
        doubt = _difference(draft.instance, copies)
        if not {*map(folded, copies)}.isdisjoint(names.values()):
            doubt = "other rows name them one by one"
        elif "start" not in table and "end" not in table:
            doubt = "the rows have no times"
        stands_for = f"{text!r} stands for {copies[0]} to {copies[-1]}"
        if doubt:
            cause = f"{stands_for}, and {doubt}; name one of them in each row"
            raise table.fault(cause, written.index(text), "machine")
        draft.notes.append(f"{stands_for}, so each of its rows is on one that is free")
    draft.copies = {copies[0]: copies for copies in named.values()}
    return [named[text][0] if text in named else text for text in written]


def spread_over_copies(
    rows: Sequence[ScheduledOperation], copies: Mapping[str, Sequence[str]]
) -> list[ScheduledOperation]:
    """In order of time, each goes where it is free soonest. So none overlap unless some must."""
    spread = list(rows)
    for first, machines in copies.items():
        free = dict.fromkeys(machines, -1)
        its = (at for at, row in enumerate(rows) if row.machine == first)
        for at in sorted(its, key=lambda at: (rows[at].start, rows[at].end)):
            machine = min(free, key=free.__getitem__)
            spread[at] = evolve(rows[at], machine=machine)
            free[machine] = max(free[machine], rows[at].end)
    return spread


def _difference(instance: Instance, copies: Sequence[str]) -> str:
    """Why it matters which of them a row is on. Nothing, if it does not."""
    if len(copies) == 1:
        return ""
    if len({name.rpartition(".")[0] for name in copies}) > 1:
        return "they are in several groups"
    machines = [each for each in instance.machines if each.id in copies]
    places = [each.id for each in instance.machines] if instance.transport else []

    def traits(name: str) -> object:
        times = [(o.durations.get(name), o.workers.get(name)) for o in instance.operations()]
        trips = [
            (instance.transport_time(name, p), instance.transport_time(p, name)) for p in places
        ]
        return times, trips

    first = traits(copies[0])
    if any(evolve(m, id=copies[0]) != machines[0] or traits(m.id) != first for m in machines[1:]):
        return "they differ in their hours or times"
    if instance.setups.keys() & {*copies}:
        return "a changeover depends on which it is"
    if machines[0].blocking or instance.vehicles:
        return "a part's way depends on which it is"
    if instance.objective.weights.keys() & {Objective.MAX_MACHINE_LOAD, Objective.ENERGY}:
        return "the objective depends on which it is"
    return ""
