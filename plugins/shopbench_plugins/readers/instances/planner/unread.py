"""What a file holds that was not read, and the one refusal that lists it all."""

from collections.abc import Sequence
from typing import NamedTuple

from shopbench import InputError
from shopbench.formats import IGNORE
from shopbench.support import command_line


class Unread(NamedTuple):
    """A column or setting that could change the verdict, or without ``heading`` a whole sheet.

    ``role`` is what the refusal offers to read it as.
    """

    sheet: str | None
    heading: str | None
    why: str
    role: str = IGNORE

    def name(self) -> str:
        names = [f"sheet {self.sheet!r}"] if self.sheet else []
        return ", ".join(names if self.heading is None else [*names, repr(self.heading)])


def flag(option: str, role: str, name: str) -> str:
    """Such as ``--column ignore='Move time'``, ready to paste."""
    return f"{option} {role.replace(' ', '_')}={command_line(' '.join(name.split()))}"


def refusal(unread: Sequence[Unread]) -> InputError:
    """It ends with flags that settle them all together."""
    sheets = [each.sheet for each in unread if each.heading is None]
    flags = [flag("--sheet", IGNORE, name or "") for name in sheets]
    offered: dict[str, str] = {}  # only one column can have a role
    for sheet, heading, _, role in unread:
        if heading is not None and sheet not in sheets:
            is_first = offered.setdefault(role, heading) == heading
            flags.append(flag("--column", role if is_first else IGNORE, heading))
    listed = "; ".join(dict.fromkeys(f"{each.name()} ({each.why})" for each in unread))
    return InputError(
        f"not read, and could change the verdict: {listed}. Say what they are with --column "
        "ROLE=HEADER or --sheet KIND=NAME; or, if these flags are true of the file, add: "
        + " ".join(dict.fromkeys(flags))
    )
