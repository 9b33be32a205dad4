"""Enters a solver that has an environment of its own, where alone it can be loaded."""

import hashlib
import json
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from attrs import asdict

from shopbench.plugin import Registry
from shopbench.records import Origin
from shopbench.runner.process.environment import build_environment
from shopbench.runner.process.protocol import ReportKind, python_for
from shopbench.runner.process.source import Registered, with_contents
from shopbench.runner.process.startup import take_standard_streams
from shopbench.runner.referee.entrant import Entrant, enter, installed_versions
from shopbench.runner.referee.origin import origin_of
from shopbench.runner.settings import PREPARE_LIMIT
from shopbench.support.errors import InputError

_DISTRIBUTION = re.compile(r"[\w.-]+")


def enter_isolated(
    solver: str,
    params: Mapping[str, object],
    requirements: Sequence[str | Path],
    files: Sequence[Path] = (),
    tell: Callable[[str], None] = lambda _: None,
) -> Entrant:
    """Build the environment if need be, and ask it about the solver.

    The version ends in a hash of the pins, so that runs under other pins are kept apart.

    Args:
        requirements: As pip takes them, or folders of packages.
        files: Loose plug-ins that may offer the solver. One that does is taken for a wrapper of the
            first requirement.
    """
    environment = build_environment(requirements, tell)
    pins = [each for each in requirements if isinstance(each, str)]
    question = {"solver": solver, "params": params, "pins": pins, "files": [*map(str, files)]}
    try:
        done = subprocess.run(
            python_for(__name__, environment.python),
            input=json.dumps(question),
            env=environment.variables(),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=PREPARE_LIMIT,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"its plug-in took over {PREPARE_LIMIT:g} s to load") from None
    kind, _, text = done.stdout.rstrip().rpartition("\n")[2].partition(" ")
    if kind == ReportKind.FAILED:
        raise InputError(json.loads(text))
    if kind != ReportKind.PREPARED:
        last_line = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"its plug-in could not be loaded: {last_line or 'it ended the process'}")
    answer = json.loads(text)
    source = Registered(solver, answer.pop("declared_version"), with_contents(files), environment)
    pins_hash = hashlib.sha256(repr(sorted(pins)).encode()).hexdigest()[:6]
    return Entrant(
        **answer
        | {
            "version": f"{answer['version']}+{pins_hash}",
            "libraries": tuple(answer["libraries"]),
            "origin": Origin(**answer["origin"]),
            "source": source,
        }
    )


def main() -> None:
    """Answer ``enter_isolated``, inside the environment."""
    question, channel = take_standard_streams()
    try:
        channel.report(ReportKind.PREPARED, _describe(**json.load(question)))
    except InputError as error:
        channel.report(ReportKind.FAILED, str(error))


def _describe(solver: str, params: Any, pins: list[str], files: list[str]) -> dict[str, Any]:
    registry = Registry(files)
    if solver not in registry.solvers:
        why = "; ".join(registry.problems) or f"it has {', '.join(registry.solvers) or 'none'}"
        raise InputError(
            f"its environment has no solver {solver!r} ({why}); "
            "`requirements` must name its package and all that it imports"
        )
    entrant = enter(registry.solvers[solver], params, registry)
    pinned = [match[0] for each in pins if (match := _DISTRIBUTION.match(each))]
    origin = entrant.origin
    if pinned and not origin.distribution:
        with suppress(metadata.PackageNotFoundError):
            origin = origin_of(metadata.distribution(pinned[0]))
    return asdict(entrant, filter=lambda field, _: field.name != "source") | {
        "declared_version": registry.solvers[solver].version,
        "origin": asdict(origin),
        "versions": installed_versions((*entrant.libraries, *pinned)),
    }
