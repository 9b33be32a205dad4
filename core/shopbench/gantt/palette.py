"""Colours that read on light and dark pages alike. Red is kept for violations."""

from collections.abc import Iterable
from itertools import cycle

from shopbench.gantt.shapes import DARK, INK, WHITE, Style

RED_TEXT = "#e5383b"

GRID = Style("grid", INK, 0.16)
UNAVAILABLE = Style("unavailable", INK, 0.17)
SETUP = Style("setup", outline=INK, outline_width=0.5, hatched=True)
VIOLATION = Style("violation", "#d7191c", outline="#600000", outline_width=0.8)
CRITICAL = Style("critical", outline=INK, outline_width=1.8)
CRITICAL_INSIDE = Style("critical", outline=DARK, outline_width=1)  # sets off a light outline
DUE = Style("due", "#c77700")
DEADLINE = Style("deadline", "#8e24aa")
CHANGED = Style("changed", "#0b57d0")
MOVED = Style("moved", "#0b57d0")
NEW = Style("new", "#0a8a3a")
FROZEN = Style("frozen", "#3d4652")
FINISHED = Style("finished", "#dfe2e6", outline="#7a828c", outline_width=0.4)
FREEZE = Style("freeze", "#29a8e0", 0.16)
NOW = Style("now", "#d6249f")
CUT = Style("cut", INK, 0.4)  # where closed time is left out
START_UP = Style("start-up", DARK, 0.55)
CAPACITY = Style("capacity", "#86cc96", 0.35)
IN_USE = Style("in-use", "#3f7fbf")
KEPT = Style("kept", "#3f7fbf", 0.25)  # held by paused work while the pool is closed
OVERLOAD = Style("overload", "#d7191c")
PAUSE = Style("pause", WHITE, 0.72)  # over its operation, which it makes pale
BLOCKED = Style("blocked", "#7fb2e5", 0.35, outline=INK, outline_width=0.4)
WAIT = Style("wait", INK, 0.75)
EMPTY = Style("empty", INK, 0.4)
PAUSED_SAMPLE = "#dbe9f8"

# Roles, from the back of the picture to the front.
LAYERS = (
    "grid",
    "unavailable",
    "freeze",
    "capacity",
    "kept",
    "in-use",
    "overload",
    "setup",
    "blocked",
    "empty",
    "operation",
    "finished",
    "violation",
    "start-up",
    "pause",
    "critical",
    "wait",
    "changed",
    "moved",
    "new",
    "frozen",
    "cut",
    "due",
    "deadline",
    "now",
    "legend",
)

LEGEND = (
    (CRITICAL, "critical path"),
    (SETUP, "setup"),
    (START_UP, "start-up"),
    (UNAVAILABLE, "unavailable"),
    (PAUSE._replace(fill=PAUSED_SAMPLE, opacity=1), "paused"),
    (BLOCKED, "blocked"),
    (WAIT, "wait with a limit"),
    (EMPTY, "empty drive"),
    (CAPACITY, "capacity"),
    (IN_USE, "in use"),
    (KEPT, "held while closed"),
    (OVERLOAD, "over capacity"),
    (NOW, "now"),
    (FREEZE, "freeze"),
    (FINISHED, "finished"),
    (FROZEN, "running or frozen"),
    (MOVED, "moved"),
    (NEW, "new"),
    (CHANGED, "new or changed"),
    (CUT, "closed time left out"),
    (DUE, "due date"),
    (DEADLINE, "deadline"),
    (VIOLATION, "violation"),
)
# The width of those that mark an instant, and the styles that are a line along a lane.
INSTANTS = {DUE: 3, DEADLINE: 3, NOW: 2, CUT: 1}
STRIPES = (WAIT, EMPTY, START_UP, FROZEN, MOVED, NEW, CHANGED)

_FILLS = (
    "#7fb2e5",
    "#f2c66d",
    "#86cc96",
    "#bda4e3",
    "#6fcfcf",
    "#d9b08c",
    "#c5d86d",
    "#e3b5dc",
    "#a3b1c2",
    "#c4def6",
    "#f7e9a8",
    "#c3e8c8",
    "#8f9be8",
    "#4fb3a1",
    "#b8a95e",
    "#ddd3f2",
    "#52b7e0",
    "#74b85f",
    "#d6d2c4",
    "#e6a23f",
)


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(_FILLS)))


def operation(colour: str) -> Style:
    return Style("operation", colour, outline=DARK, outline_width=0.4)
