"""For each machine of a job shop, the jobs in the order in which they visit it."""

from shopbench import InputError
from shopbench.formats import Match, Reader, Rows, Source, whole_number
from shopbench_plugins.readers.schedules.lists import data_of
from shopbench_plugins.readers.schedules.number_lines import number_lines
from shopbench_plugins.readers.schedules.sequences import lanes

_KEY = "job_sequences"  # job_shop_lib's


def _recognise(source: Source) -> Match:
    data = source.once(data_of)
    if isinstance(data, dict):
        return Match.SURE if _KEY in data else Match.NO
    lines, count = source.once(number_lines), len(source.instance.jobs)
    if len(lines) != len(source.instance.machines):
        return Match.NO
    orders = [{str(n) for n in range(base, base + count)} for base in (0, 1)]
    is_each_job_once = all(len(w := line.words()) == count and set(w) in orders for line in lines)
    return Match.LIKELY if is_each_job_once else Match.NO


def _read(source: Source) -> Rows:
    data = source.once(data_of)
    if isinstance(data, dict):
        lists = data.get(_KEY)
        if not isinstance(lists, list) or not all(isinstance(each, list) for each in lists):
            raise InputError("expected a list of jobs for each machine", f"$.{_KEY}")
        places = [f"$.{_KEY}[{index}]" for index in range(len(lists))]
    else:
        lines = source.once(number_lines)
        lists, places = [line.words() for line in lines], [line.place for line in lines]
    visits = [
        [{"job": whole_number(job, place)} for job in jobs]
        for jobs, place in zip(lists, places, strict=True)
    ]
    return lanes("a list of jobs for each machine", visits, places, source.instance)


READERS = [
    Reader(
        name="job-sequences",
        reads="schedule",
        summary="for job shops: each machine's jobs in order, a line each or in JSON",
        example='{"job_sequences": [[0, 1, 2],\n [1, 0, 2]]}',
        recognise=_recognise,
        read=_read,
    )
]
