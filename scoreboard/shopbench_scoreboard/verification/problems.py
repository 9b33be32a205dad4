"""What verification can find."""

from enum import StrEnum
from pathlib import Path

from attrs import frozen

from shopbench import InputError


class FaultKind(StrEnum):
    """These names are stable."""

    UNREADABLE = "unreadable"
    UNVERIFIABLE = "unverifiable"
    EDITED = "edited"
    FINGERPRINT = "fingerprint"
    SCHEDULE = "schedule"
    OBJECTIVE = "objective"
    TRACE = "trace"
    STATUS = "status"
    BOUND = "bound"
    MISSING = "missing"
    DOUBLED = "doubled"
    CERTIFICATE = "certificate"
    UNREPEATED = "unrepeated"
    OUTDATED = "outdated"


@frozen
class Fault:
    kind: FaultKind
    message: str
    file: Path

    def to_data(self) -> dict[str, str]:
        return {"kind": self.kind, "message": self.message, "file": str(self.file)}

    def __str__(self) -> str:
        return f"{self.kind}: {self.message} ({self.file})"


def unreadable(error: InputError, file: Path, kind: FaultKind = FaultKind.UNREADABLE) -> Fault:
    return Fault(kind, str(InputError(error.cause, error.place)), file)
