"""What a file holds that was not read, and the one refusal that lists it all."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from shopbench import InputError
from shopbench.formats import IGNORE, folded
from shopbench.support import command_line
from shopbench_plugins.readers.instances.planner.scope import on_one_sheet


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


def refusal(unread: Sequence[Unread], read: Collection[tuple[str | None, str]] = ()) -> InputError:
    """It ends with flags that settle them all together.

    ``read`` has the sheets and headings that have roles, which a flag for another must spare.
    """
    sheets = {each.sheet: each.role for each in unread if each.heading is None}
    flags = [flag("--sheet", kind, name or "") for name, kind in sheets.items()]
    offered: dict[str, str] = {}  # only one column can have a role
    for sheet, heading, _, role in unread:
        if heading is not None and sheet not in sheets:
            elsewhere = {folded(its) for other, its in read if other != sheet}
            name = on_one_sheet(sheet, heading) if folded(heading) in elsewhere else heading
            is_first = offered.setdefault(role, name) == name
            flags.append(flag("--column", role if is_first else IGNORE, name))
    listed = "; ".join(dict.fromkeys(f"{each.name()} ({each.why})" for each in unread))
    return InputError(
        f"not read, and could change the verdict: {listed}. Say what they are with --column "
        "ROLE=HEADER or --sheet KIND=NAME; or, if these flags are true of the file, add: "
        + " ".join(dict.fromkeys(flags))
    )
