"""The order in which a planner's workbook lists its machines and workers, for charts and lists."""

from collections.abc import Mapping
from typing import Literal

from shopbench.model import Instance, Resource


def as_listed(instance: Instance, kind: Literal["machines", "workers"]) -> list[Resource]:
    """Those that the metadata's ``details`` name come first, and the rest keep their order."""
    details = instance.metadata.get("details")
    names = details.get(kind) if isinstance(details, Mapping) else None
    places = {str(name): at for at, name in enumerate(names)} if isinstance(names, list) else {}
    return sorted(getattr(instance, kind), key=lambda each: places.get(each.id, len(places)))
