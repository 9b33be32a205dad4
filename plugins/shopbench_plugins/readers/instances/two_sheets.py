"""A job shop in a workbook: a sheet of times and a sheet of machines, with a row for each job."""

import re

from shopbench import InputError
from shopbench.formats import Match, Reader, Reading, Sheet, Source, sheets_of
from shopbench_plugins.readers.instances.matrices import Matrix, job_shop_of, numbers

_TIMES = re.compile(r"(?i)time|dur|^pt?$|zeit|temp|tiempo|时间|時間|시간|süre|czas|врем")
_MACHINES = re.compile(r"(?i)ma[cs]+h|m[aá]quina|makin|maszyn|^ms?$|rout|seq|机器|機械|기계|стан")
_FIGURE = re.compile(r"[-+.,\d]+|#.*")


def _pair(source: Source) -> tuple[Sheet, Sheet] | None:
    sheets = source.once(sheets_of) if source.workbook is not None else []
    times = [sheet for sheet in sheets if _TIMES.search(sheet.name or "")]
    machines = [s for s in sheets if _MACHINES.search(s.name or "") and s not in times]
    return (times[0], machines[0]) if len(times) == len(machines) == 1 else None


def _read(source: Source) -> Reading:
    if (pair := _pair(source)) is None:
        raise InputError("expected a workbook with a sheet named Times and one named Machines")
    (times, _), (machines, places) = _matrix(pair[0], ""), _matrix(pair[1], r"[^\W\d]+ ?(?=\d+$)")
    others = [s.name for s in source.once(sheets_of) if s not in pair and next(s.rows(), None)]
    note = f"times from sheet {pair[0].name!r}, machines from {pair[1].name!r}"
    note += "".join(f"; ignored sheet {name!r}" for name in others)
    return job_shop_of(source.name, times, machines, places, note)


def _matrix(sheet: Sheet, prefix: str) -> tuple[Matrix, list[str]]:
    """The numbers without the row and the column of labels, and each row's place."""
    rows = [(line, list(map(str, cells))) for line, cells in sheet.rows()]
    margin = min((next(at for at, cell in enumerate(row) if cell) for _, row in rows), default=0)
    rows = [(line, row[margin:]) for line, row in rows]
    rows = rows[next((at for at, (_, row) in enumerate(rows) if len(row) > 1), 0) :]  # titles
    if not rows:
        raise InputError(f"sheet {sheet.name!r} is empty")

    def is_value(cell: str) -> bool:
        return bool(
            _FIGURE.fullmatch(cell) or (prefix and re.fullmatch(r"(?i)m(achine)? ?\d+", cell))
        )

    corner = rows[0][1][0]
    has_header = not all(map(is_value, rows[0][1][1:])) or not corner or corner.isalpha()
    body = rows[has_header:]
    has_labels = not all(is_value(row[0]) for _, row in body)
    has_labels |= has_header and not re.search(r"\d", corner)
    places = [sheet.place(line) for line, _ in body]
    cells = ([re.sub(f"^{prefix}", "", cell) for cell in row[has_labels:]] for _, row in body)
    return list(map(numbers, cells, places)), places


READERS = [
    Reader(
        name="two-sheets",
        reads="instance",
        summary="a workbook with a sheet of times and a sheet of machines, a row a job",
        example="    O1  O2  O3\nJ1   2   1   4",
        recognise=lambda source: Match.LIKELY if _pair(source) else Match.NO,
        read=_read,
    )
]
