"""One operation, while its rows are gathered."""

from attrs import Factory, define, evolve

from shopbench import Operation, StartUp, Wait
from shopbench_plugins.readers.instances.planner.needs import Needs


@define
class Step:
    first_row: int
    needs: Needs
    durations: dict[str, int] = Factory(dict)
    workers: dict[str, dict[str, int]] = Factory(dict)
    pausable: bool = False
    family: str | None = None
    waits: dict[str, int] = Factory(dict)

    def operation(self, name: str, parts: dict[str, int]) -> Operation:
        """``parts`` says in how many parts each pool counts one of its members."""
        found = Operation(name, self.durations, self.family, self.workers, self.pausable)
        if self.waits:
            found = evolve(found, wait=Wait(**self.waits))
        if (needs := self.needs).uses:
            found = evolve(found, uses={p: int(n * parts[p]) for p, n in needs.uses.items()})
        if needs.at_start and needs.start_up:
            uses = {pool: int(amount * parts[pool]) for pool, amount in needs.at_start.items()}
            found = evolve(found, start_up=StartUp(needs.start_up, uses))
        return found
