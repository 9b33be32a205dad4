"""The classic .fjs format, with or without setup matrices after the jobs."""

from collections.abc import Sequence
from itertools import chain

from shopbench.errors import InputError
from shopbench.formats.instances.parts import Reading, Shop, Times, number_machines
from shopbench.formats.instances.stream import Stream
from shopbench.formats.limits import MAX_OPERATIONS, too_many
from shopbench.model import Instance, Job, Plan, Setups

_MOST_JOBS_SEARCHED = 10_000  # a refusal must stay quick


def read_fjs(stream: Stream, name: str, usual_base: int = 1) -> Reading:
    """``jobs machines [average]``, then for each job its number of operations and each of them."""
    job_count, machine_count = stream.count(0, "jobs"), stream.count(1, "machines")
    jobs, end = _find_body(stream, job_count, machine_count)
    positions = list(chain.from_iterable(jobs))
    steps = [[stream.times(position) for position in job] for job in jobs]
    times = list(chain.from_iterable(steps))
    shop = number_machines(machine_count, times, usual_base, lambda n: stream.place(positions[n]))

    named = {f"J{number}": job for number, job in enumerate(steps, start=1)}
    if matrices := stream.values[end:]:
        chains = [_with_families(shop, *job) for job in named.items()]
        setups, kind = _setups(shop, chains, matrices), ".fjs with setup matrices"
    else:
        chains = [shop.chain(*job) for job in named.items()]
        setups, kind = {}, ".fjs"
    instance = Instance(name=name, machines=shop.machines(), jobs=chains, setups=setups)
    return Reading(instance, (kind, shop.note))


def is_job(line: Sequence[int]) -> bool:
    """Whether a line is exactly one job."""
    position, operations = 1, 0
    while position < len(line) and line[position]:
        position += 1 + 2 * line[position]
        operations += 1
    return position == len(line) and operations == line[0] > 0


def matrix_family(job: str, operation: str) -> str:
    """A matrix has a row for each operation, so each is a family of its own."""
    return f"{job}.{operation}"


def _find_body(stream: Stream, jobs: int, machines: int) -> tuple[list[list[int]], int]:
    header = len(stream.line(0))
    if header in (2, 3):
        try:
            return _find_jobs(stream, header, jobs, machines)
        except InputError as error:
            raise _broken_line(stream, jobs) or error from None
    bodies = []
    for start in (2, 3):  # the header is wrapped too, so only the rest can show where it ends
        try:
            bodies.append(_find_jobs(stream, start, jobs, machines))
        except InputError:
            continue
    if len(bodies) != 1:
        cause = f"the header has {header} numbers; expected 'jobs machines' and perhaps a third"
        raise stream.error(cause, 0)
    return bodies[0]


def _find_jobs(
    stream: Stream, position: int, job_count: int, machines: int
) -> tuple[list[list[int]], int]:
    """Where each job's operations start, and where the last one ends."""
    values = stream.values
    jobs: list[list[int]] = []
    total = 0
    for number in range(1, job_count + 1):
        if position >= len(values):
            raise stream.truncated(f"after {number - 1} of the header's {job_count} jobs")
        if values[position] == 0:
            raise stream.error(f"job {number} has 0 operations; expected 1 or more", position)
        if (total := total + values[position]) > MAX_OPERATIONS:
            raise too_many(total, MAX_OPERATIONS, "operations", stream.place(position))
        *job, position = stream.skip_operations(position + 1, values[position], f"job {number}")
        jobs.append(job)
    _check_rest(stream, position, job_count, machines, total)
    return jobs, position


def _check_rest(stream: Stream, position: int, jobs: int, machines: int, operations: int) -> None:
    rest, needed = len(stream.values) - position, machines * operations**2
    if rest not in (0, needed):
        cause = (
            f"{rest:,} more numbers follow the header's {jobs} jobs; expected none, or {needed:,} "
            f"for {machines} setup matrices of {operations} × {operations}"
        )
        hint = "; is the file truncated?" if operations < rest < needed else ""
        raise stream.error(cause + hint, position)


def _broken_line(stream: Stream, jobs: int) -> InputError | None:
    """In a file with a job a line, the line at fault. Read as a stream, it shows only later."""
    last = len(stream.lines) - 1
    if last < jobs or jobs > _MOST_JOBS_SEARCHED:
        return None
    broken = [index for index in range(1, jobs + 1) if not is_job(stream.line(index))]
    if not broken or broken[0] == last or len(broken) > jobs / 2:
        return None
    line = stream.line(broken[0])
    cause = (
        f"the {len(line)} numbers of job {broken[0]} do not make {line[0]} operations, each a "
        "count of machines (1 or more) and as many pairs of a machine and a time"
    )
    return stream.error(cause, stream.start(broken[0]))


def _with_families(shop: Shop, job: str, steps: Sequence[Times]) -> Job:
    operations = [
        shop.operation(f"O{number}", times, matrix_family(job, f"O{number}"))
        for number, times in enumerate(steps, start=1)
    ]
    return Job(job, [Plan("P1", operations)])


def _setups(shop: Shop, jobs: Sequence[Job], matrices: Sequence[int]) -> dict[str, Setups]:
    """Entries that can never apply are left out: files fill them with huge placeholders."""
    operations = [(job, each) for job in jobs for each in job.plans[0].operations]
    size = len(operations)
    setups = {}
    for index, machine in enumerate(shop.ids.values()):
        able = {
            number: job.family_of(operation)
            for number, (job, operation) in enumerate(operations)
            if machine in operation.durations
        }
        between = {}
        for row, before in able.items():
            start = (index * size + row) * size
            times = ((after, matrices[start + column]) for column, after in able.items())
            if kept := {after: time for after, time in times if time and after != before}:
                between[before] = kept
        if between:
            setups[machine] = Setups(between=between)
    return setups
