"""What an instance and a solution are. ``docs/formats.md`` gives the rules."""

from shopbench.model.display import counted, html_table
from shopbench.model.features import (
    STORAGE_LIMITS,
    TIES,
    VERSION_1_FEATURES,
    VERSION_3_FEATURES,
    Feature,
    features_of,
)
from shopbench.model.fingerprint import fingerprint
from shopbench.model.front import (
    Front,
    Point,
    ReferenceFront,
    Values,
    as_front,
    covers,
    undominated,
)
from shopbench.model.instance import Instance
from shopbench.model.objective import (
    VERSION_1_OBJECTIVES,
    VERSION_3_OBJECTIVES,
    Objective,
    Weights,
    as_objective,
)
from shopbench.model.order import describe_cycle, find_cycle
from shopbench.model.parts import Job, Mode, Operation, Option, Plan, Setups, Wait
from shopbench.model.resources import (
    Machine,
    Power,
    Resource,
    Shifts,
    Span,
    Vehicle,
    Worker,
    merged,
)
from shopbench.model.solution import ScheduledOperation, Solution
from shopbench.model.validation import MAX_TIME, MAX_WEIGHT
from shopbench.support.errors import InputError

__all__ = [
    "MAX_TIME",
    "MAX_WEIGHT",
    "STORAGE_LIMITS",
    "TIES",
    "VERSION_1_FEATURES",
    "VERSION_1_OBJECTIVES",
    "VERSION_3_FEATURES",
    "VERSION_3_OBJECTIVES",
    "Feature",
    "Front",
    "InputError",
    "Instance",
    "Job",
    "Machine",
    "Mode",
    "Objective",
    "Operation",
    "Option",
    "Plan",
    "Point",
    "Power",
    "ReferenceFront",
    "Resource",
    "ScheduledOperation",
    "Setups",
    "Shifts",
    "Solution",
    "Span",
    "Values",
    "Vehicle",
    "Wait",
    "Weights",
    "Worker",
    "as_front",
    "as_objective",
    "counted",
    "covers",
    "describe_cycle",
    "features_of",
    "find_cycle",
    "fingerprint",
    "html_table",
    "merged",
    "undominated",
]
