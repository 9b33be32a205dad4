"""Rule 22: the conditions and metrics of an instance's extensions."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from shopbench.checker.findings import Findings
from shopbench.checker.report import Violation
from shopbench.model import Extension, Instance, Solution


def check_extension(
    extension: Extension,
    instance: Instance,
    solution: Solution,
    data: Mapping[str, Any],
    findings: Findings,
) -> dict[str, int]:
    """For a schedule that keeps rules 1 to 21 and names its plans. Gives the metrics."""
    for violation in violations_of(extension, instance, solution, data):
        findings.record(violation)
    values = {}
    for name, metric in extension.metrics.items():
        with extension.blamed(f"its metric {name}"):
            values[name] = _whole(metric(instance, solution, data))
    return values


def violations_of(
    extension: Extension, instance: Instance, solution: Solution, data: Mapping[str, Any]
) -> list[Violation]:
    with extension.blamed("its check"):
        messages = _messages(extension.check(instance, solution, data) if extension.check else None)
    return [Violation(extension.name, message) for message in messages]


def _messages(answer: object) -> list[str]:
    """Anything else, such as False for "infeasible", must not pass for a verdict."""
    if answer is None:
        return []
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        raise TypeError(f"it must yield a message for each violation, not return {answer!r}")
    messages = list(answer)
    for message in messages:
        if not isinstance(message, str):
            raise TypeError(f"it must yield a message for each violation, not {message!r}")
    return messages


def _whole(value: object) -> int:
    if not isinstance(value, Integral) or int(value) < 0:
        raise TypeError(f"it must give a whole number from 0, not {value!r}")
    return int(value)
