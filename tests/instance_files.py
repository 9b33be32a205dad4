"""Writes instances in other people's formats, to be read back. It shares no code with a reader."""

import csv
import io
import json
import shlex
from itertools import pairwise
from random import Random

import openpyxl
import pytest

from shopbench import InputError, Instance, Job, Machine, Operation, Plan, read_instance


def save(folder, content, name="file.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, format=None):
    return read_instance(save(folder, content), format)


def refusal(folder, content, format=None):
    """The message that a file is refused with, after the file's name."""
    with pytest.raises(InputError) as caught:
        read(folder, content, format)
    assert caught.value.file == str(folder / "file.txt")
    return str(caught.value).removeprefix(f"{caught.value.file}: ")


def offered_flags(message):
    """The flags with which a refusal ends, as a shell would pass them on."""
    return shlex.split(message.rpartition("add: ")[2])


def routes(instance):
    """The durations of each job's first plan."""
    return {job.id: [each.durations for each in job.plans[0].operations] for job in instance.jobs}


def classic(seed, *, jobs=3, machines=4, operations=None, flexible=True):
    """A plain instance. It uses its first and last machine, so that their base can be told."""
    random = Random(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]

    def steps(first):
        if not flexible:
            return [[name] for name in random.sample(names, machines)]
        count = operations or random.randint(1, 4)
        able = [random.sample(names, random.randint(1, 3)) for _ in range(count)]
        return [[names[0], names[-1]], *able[1:]] if first else able

    def job(number):
        plan = [
            Operation(f"O{index}", {name: random.randint(0, 99) for name in able})
            for index, able in enumerate(steps(number == 1), start=1)
        ]
        return Job(f"J{number}", [Plan("P1", plan)])

    return Instance(name="file", machines=map(Machine, names), jobs=map(job, range(1, jobs + 1)))


def _pairs(durations, base):
    return " ".join(f"{int(name[1:]) - 1 + base} {time}" for name, time in durations.items())


def _counted(durations, base):
    return f"{len(durations)} {_pairs(durations, base)}"


def _text(*lines):
    return "".join(f"{line}\n" for line in lines)


def _graph(instance):
    operations, arcs = [], []
    for route in routes(instance).values():
        arcs += pairwise(range(len(operations), len(operations) + len(route)))
        operations += route
    return operations, arcs


def as_fjs(instance, base=1, third=" 1.5"):
    jobs = routes(instance).values()
    lines = (f"{len(job)} " + " ".join(_counted(each, base) for each in job) for job in jobs)
    return _text(f"{len(jobs)} {len(instance.machines)}{third}", *lines)


def as_job_shop(instance, base=0):
    jobs = routes(instance).values()
    lines = (" ".join(_pairs(each, base) for each in job) for job in jobs)
    return _text(f"{len(jobs)} {len(instance.machines)}", *lines)


def as_birgin(instance, job_column=""):
    operations, arcs = _graph(instance)
    return _text(
        f"{len(operations)} {len(arcs)} {len(instance.machines)}",
        *(f"{before} {after}{job_column}" for before, after in arcs),
        *(_counted(each, 0) for each in operations),
    )


def as_fjsplib(instance):
    operations, arcs = _graph(instance)
    rows = [
        {"operation": number, "option": option, "machine": int(name[1:]) - 1, "duration": time}
        for number, durations in enumerate(operations)
        for option, (name, time) in enumerate(durations.items())
    ]
    precedences = [{"before": before, "after": after} for before, after in arcs]
    return json.dumps({"format": "fajsp", "operations": rows, "precedences": precedences})


def as_kim(instance):
    info, out = [], []
    for route in routes(instance).values():
        out += (f"{node} {node + 1}" for node in range(len(info), len(info) + len(route) + 1))
        info += ["start", *(_counted(each, 1) for each in route), "end"]
    header = f"{len(instance.jobs)} {len(instance.machines)} {len(info)}"
    return _text(header, "out", *out, "in", "info", *(f"{n} {x}" for n, x in enumerate(info)))


def as_rows(instance):
    """A planner's table with a row for each machine."""
    return [
        ["job", "plan", "operation", "machine", "duration", "release", "due", "weight"],
        *(
            [job.id, plan.id, operation.id, machine, time, job.release, job.due, job.weight]
            for job in instance.jobs
            for plan in job.plans
            for operation in plan.operations
            for machine, time in operation.durations.items()
        ),
    ]


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def and_or_choices(count):
    """An AND/OR graph of one job, with ``count`` two-way choices in a row."""
    forks = range(0, 3 * count, 3)
    out = [f"{n} ({n + 1},{n + 2})\n{n + 1} {n + 3}\n{n + 2} {n + 3}" for n in forks]
    info = [f"{node} 1 1 {node}" for node in range(1, 3 * count)]
    nodes = ["0 start", *info, f"{3 * count} end"]
    return _text(f"1 1 {len(nodes)}", "out", *out, "info", *nodes)
