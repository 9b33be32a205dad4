"""Small shops to draw, and ways to read a chart."""

from xml.etree import ElementTree

from shopbench import Instance, Job, Machine, Operation, Plan, ScheduledOperation, Shifts, Solution
from shopbench.gantt import write_gantt
from shopbench.model import Member, Pool, StartUp

MONDAY = {"clock": {"origin": "2026-03-23 00:00", "unit": "1 min"}}
DAY = 1440
EARLY = Shifts(7 * DAY, [(day * DAY + 360, day * DAY + 840) for day in range(5)])


def job(name, machine, time, due=None, family=None, **more):
    operation = Operation("op", {machine: time}, **more)
    return Job(name, [Plan("P1", [operation])], due=due, family=family)


def plan(*rows):
    return Solution(
        operations=[
            ScheduledOperation(job=name, plan="P1", operation="op", machine=on, start=a, end=b)
            for name, on, a, b in rows
        ]
    )


# The crew has an hour of overtime on Monday. The mill goes on alone, and the saw waits for Tuesday.
CELL = Instance(
    machines=[Machine("mill"), Machine("saw")],
    pools=[Pool("crew", [Member(2, shifts=EARLY, overtime=[(840, 900)])]), Pool("jig", [Member()])],
    jobs=[
        job("hub", "mill", 600, pausable=True, uses={"jig": 1}, start_up=StartUp(30, {"crew": 1})),
        job("rod", "saw", 180, due=3 * DAY, pausable=True, uses={"crew": 1}),
    ],
    metadata=MONDAY,
)
CELL_PLAN = plan(("hub", "mill", 840, DAY), ("rod", "saw", 780, DAY + 420))


def drawn(folder, instance, solution, **options):
    write_gantt(instance, solution, folder / "chart.svg", **options)
    return (folder / "chart.svg").read_text(encoding="utf-8")


def boxes(svg, role):
    return [each for each in ElementTree.fromstring(svg).iter() if each.get("class") == role]


def details(svg, role):
    return [box[0].text for box in boxes(svg, role)]


def labels(svg):
    """Each text, with its place from the left."""
    texts = (each for each in ElementTree.fromstring(svg).iter() if each.tag.endswith("text"))
    return {each.text: float(each.get("x")) for each in texts}
