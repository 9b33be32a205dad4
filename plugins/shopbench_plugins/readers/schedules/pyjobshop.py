"""PyJobShop's solution: a task for each operation in turn, with the resources that it holds."""

from typing import Any

from shopbench import InputError
from shopbench.formats import Reader, Rows, Source, Table, whole_number
from shopbench_plugins.readers.schedules.claims import claim_in_data
from shopbench_plugins.readers.schedules.lists import cells_of, data_of, objects_in


def _tasks(source: Source) -> tuple[str, list[Any], dict[str, Any]] | None:
    data = source.once(data_of)
    holders = objects_in(data)
    lists = [
        ("$", data, {}),
        *((f"{at}.{k}", v, each) for at, each in holders for k, v in each.items()),
    ]
    for place, tasks, holder in lists:
        if isinstance(tasks, list) and tasks and all(map(_is_task, tasks)):
            return place, tasks, holder
    return None


def _is_task(task: object) -> bool:
    return isinstance(task, dict) and task.keys() >= {"mode", "resources", "start", "end"}


def _read(source: Source) -> Rows:
    if (found := source.once(_tasks)) is None:
        raise InputError("found no tasks with a mode, resources, a start and an end", "$")
    path, tasks, holder = found
    instance, place = source.instance, f"{path}[{{}}]".format
    # Resources are numbered in one run, the machines first.
    resources = [each.id for each in (*instance.machines, *instance.workers)]
    held = []
    for index, task in enumerate(tasks):
        numbers = task["resources"] if isinstance(task["resources"], list) else []
        numbers = sorted(whole_number(each, place(index)) for each in numbers)
        if not 1 <= len(numbers) <= 1 + bool(instance.workers):
            raise InputError(
                "expected one machine, and one worker at most", f"{place(index)}.resources"
            )
        held.append([resources[n] if 0 <= n < len(resources) else f"#{n}" for n in numbers])
    cells = {key: cells_of([task[key] for task in tasks], key, place) for key in ("start", "end")}
    cells["machine"] = [names[0] for names in held]
    if instance.workers:
        cells["worker"] = ["".join(names[1:]) for names in held]
    claim = claim_in_data(holder, instance)
    table = Table(cells=cells, headings={}, lines=range(len(tasks)), row_place=place)
    return Rows(f"PyJobShop's tasks at {path}{claim.note}", table, claim.value, lanes=True)


READERS = [
    Reader(
        name="pyjobshop",
        reads="schedule",
        summary="PyJobShop's solution as JSON",
        example='{"tasks": [\n {"mode": 0, "resources": [1], "start": 0, "end": 16}, ...',
        recognise=lambda source: source.once(_tasks) is not None,
        read=_read,
    )
]
