"""The columns of a schedule, which readers, writers and the messages between processes follow."""

from typing import NamedTuple

from shopbench.model.instance import Instance


class Column(NamedTuple):
    """One field of ``ScheduledOperation``.

    Attributes:
        type: ``str`` for an id, and ``int`` for a time.
        heading: As it is written. The readers know further words for it.
        version: Of the format that added it.
        is_optional: A row may have None in it.
        needs: The field of the instance without which it means nothing.
        busy_from: For a resource, the column with the time at which a row takes it.
    """

    name: str
    type: type[str] | type[int]
    heading: str
    version: int = 1
    is_optional: bool = False
    needs: str | None = None
    busy_from: str | None = None

    def applies_to(self, instance: Instance) -> bool:
        return self.needs is None or bool(getattr(instance, self.needs))


# In the order in which tables show them.
COLUMNS = (
    Column("job", str, "Job"),
    Column("plan", str, "Plan", is_optional=True),
    Column("operation", str, "Operation"),
    Column("machine", str, "Machine", busy_from="start"),
    Column("worker", str, "Worker", 2, is_optional=True, busy_from="start"),
    Column("vehicle", str, "Vehicle", 3, is_optional=True, needs="vehicles", busy_from="pickup"),
    Column("pickup", int, "Pickup", 3, is_optional=True, needs="vehicles"),
    Column("start", int, "Start"),
    Column("end", int, "End"),
)
ID_COLUMNS = tuple(each.name for each in COLUMNS if each.type is str)
TIME_COLUMNS = tuple(each.name for each in COLUMNS if each.type is int)
# Those that only some shops have. Readers take them as they stand, and infer nothing from them.
FURTHER_COLUMNS = tuple(each for each in COLUMNS if each.needs)
