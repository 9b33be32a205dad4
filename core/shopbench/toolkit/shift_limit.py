"""Room in a pool is sought shift by shift, so a shop in which that would not end is refused."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from shopbench.model import Instance, Member, Resource, shifts_of
from shopbench.support.errors import InputError

if TYPE_CHECKING:
    from shopbench.toolkit.timing import Timing

_MOST_SHIFTS = 100_000


def require_few_shifts(
    instance: Instance, timing: "Timing", keepers: Iterable[Resource | Member]
) -> None:
    rotas = [each for each in map(shifts_of, keepers) if each and each.open]
    if not rotas:
        return
    shift = min(sum(end - start for start, end in each.open) // len(each.open) for each in rotas)
    for operation in filter(lambda each: each.pools(), instance.operations()):
        if max(time for _, _, time in operation.modes()) > _MOST_SHIFTS * shift:
            raise InputError(
                f"operation {operation.id!r} needs a pool, and lasts longer than "
                f"{_MOST_SHIFTS:,} shifts; give its time in the unit of the shifts"
            )
    last_break, _ = timing.repetition
    if last_break > _MOST_SHIFTS * min(each.period for each in rotas):
        for operation in filter(lambda each: each.pools(), timing.short_lived()):
            raise InputError(
                f"operation {operation.id!r} does not fit the usual shifts and pools, and over "
                f"{_MOST_SHIFTS:,} shifts come before the last break or overtime ends; leave "
                "out those that lie beyond any plan"
            )
