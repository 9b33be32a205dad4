"""job_shop_lib's JSON: a matrix of durations and one of machines, counted from 0."""

from typing import Any

from shopbench import InputError
from shopbench.formats import Reader, Reading, Source
from shopbench_plugins.readers.instances.matrices import numbers, shop_of

_TIMES, _MACHINES = "duration_matrix", "machines_matrix"


def _document(source: Source) -> dict[str, Any]:
    """The instance, alone or beside a schedule."""
    data = source.data if source.is_json() else None
    for each in (data, data.get("instance")) if isinstance(data, dict) else ():
        if isinstance(each, dict) and _TIMES in each:
            return each
    return {}


def _read(source: Source) -> Reading:
    document = _document(source)
    matrices = {key: _matrix(document, key) for key in (_TIMES, _MACHINES)}
    for key in document.keys() - matrices.keys():
        if key.endswith("_matrix") and any(any(row) for row in _matrix(document, key)):
            raise InputError("times for single operations are not supported", f"$.{key}")
    if [*map(len, matrices[_TIMES])] != [*map(len, matrices[_MACHINES])]:
        raise InputError(f"it differs in shape from {_TIMES}", f"$.{_MACHINES}")
    jobs, places = [], []
    for job, (times, machines) in enumerate(zip(*matrices.values(), strict=True)):
        places.append(place := f"$.{_MACHINES}[{job}]")
        choices = (numbers(each if isinstance(each, list) else [each], place) for each in machines)
        jobs.append(list(map(dict.fromkeys, choices, numbers(times, f"$.{_TIMES}[{job}]"))))
    name = document.get("name")
    return shop_of(
        name if isinstance(name, str) else source.name, jobs, places, "job_shop_lib's JSON", 0
    )


def _matrix(document: dict[str, Any], key: str) -> list[list[Any]]:
    rows = document.get(key) or ([] if key not in (_TIMES, _MACHINES) else None)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError("expected a list for each job", f"$.{key}")
    return rows


READERS = [
    Reader(
        name="job-shop-lib",
        reads="instance",
        summary="job_shop_lib's JSON",
        example='{"duration_matrix": [[2, 1], [1, 4]],\n "machines_matrix": [[0, 1], [1, 0]]}',
        recognise=lambda source: bool(_document(source)),
        read=_read,
    )
]
