"""The columns of a plan's table in which the floor reports, and in which a replan leaves word."""

import re
from collections.abc import Mapping
from typing import Literal

from shopbench.formats.tables import Table, folded

State = Literal["waiting", "running", "done", "spoiled"]

_HEADINGS = {
    "status": r"(operation|op)?(status|state|progress)",
    "actual start": r"(actual|real|ist)(start|begin)\w*|(start|begin)\w*(actual|ist)",
    "actual end": r"(actual|real|ist)(end|finish|completion)\w*|(end|finish)\w*(actual|ist)",
    "expected end": r"(expected|estimated|forecast|est|exp)(end|finish|completion)\w*|eta",
    "remaining": r"remaining(time|work|duration)?(min|minutes|h|hours)?|(time|work)(left|remaining)"
    r"|rest(zeit|dauer|arbeit)",
    "quantity done": r"(qty|quantity|pieces|pcs)(done|completed?|finished|made|good)"
    r"|(done|completed|finished|good)(qty|quantity|pieces|pcs)|gutmenge|istmenge",
    "locked": r"locked|lock|pinned|fixed|fixiert",
    "change": r"change",
    "was on": r"wason",
    "was at": r"wasat",
    "left": r"leftatreplan",
    "now": r"replannedat",
    "frozen until": r"frozenuntil",
}
_STATES: Mapping[State, str] = {
    "waiting": "waiting|planned|scheduled|open|notstarted|pending|released|todo|queued|offen",
    "running": "running|started|inprogress|inprocess|active|wip|begun|inarbeit"
    "|interrupted|paused|unterbrochen",
    "done": "done|finished|completed?|closed|fertig|erledigt",
    "spoiled": "spoiled|spoilt|scrapped",
}


def with_report_roles(table: Table) -> Table:
    """Each such column under its role."""
    for heading in list(table.others):
        plain = re.sub(r"\(.*\)|\[.*\]|[\W_]", "", folded(heading))
        for role in (role for role, words in _HEADINGS.items() if re.fullmatch(words, plain)):
            table = table.with_role(heading, role)
    return table


def state_in(word: str) -> State | None:
    plain = re.sub(r"[\W_]", "", folded(word))
    return next((name for name, words in _STATES.items() if re.fullmatch(words, plain)), None)


def reported_rows(table: Table) -> set[int]:
    """The indexes of the rows whose status says that they have begun."""
    words = with_report_roles(table).cells.get("status", ())
    begun = {word for word in {*map(str, words)} if state_in(word) not in (None, "waiting")}
    return {row for row, word in enumerate(words) if word in begun}
