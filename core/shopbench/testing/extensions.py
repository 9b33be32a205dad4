"""Holds an extension's ``check`` and metrics against its ``constrain``, on random schedules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from random import Random

from attrs import evolve

from shopbench.checker import check
from shopbench.formats import write_instance, write_solution
from shopbench.model import (
    CATALOGUE,
    VERSION_4_FEATURES,
    Extension,
    ExtensionError,
    Feature,
    Instance,
    Operation,
    Solution,
    Wait,
    extensions_of,
    fingerprint,
)
from shopbench.plugin import Registry
from shopbench.support.errors import InputError, suggest
from shopbench.support.installation import cache_folder
from shopbench.support.shell import command_line
from shopbench.testing.conformance import CheckResult, Verdict
from shopbench.testing.instances import random_instance
from shopbench.toolkit import ScheduleBuilder, without_extensions

SHOPS, SCHEDULES = 30, 5  # the latter for each shop
_LEAST_SCHEDULES = 60  # of the user's own instances together


def check_extension(
    extension: str | Extension,
    instances: Sequence[Instance] = (),
    *,
    plugins: Iterable[str | PathLike[str]] = (),
    shops: int = SHOPS,
) -> list[CheckResult]:
    """Fix random schedules in its CP-SAT model, which must allow just those that pass its check.

    They are for the ``instances``, or else for random shops with the data of its ``example``.
    Raises ``InputError`` if nothing could be tested.
    """
    registry = Registry(plugins)
    if isinstance(extension, Extension):
        CATALOGUE.add(extension)
    elif extension in (known := registry.extensions | CATALOGUE.added):
        extension = known[extension]
    else:
        raise InputError(f"unknown extension {extension!r}; {suggest(extension, known)}")
    name = extension.name
    if extension.constrain is None:
        raise InputError(f"nothing could be tested: extension {name!r} has no constrain")
    each = max(SCHEDULES, _LEAST_SCHEDULES // len(instances)) if instances else SCHEDULES
    tried = [_with_only(extension, shop) for shop in instances] or _examples(extension, shops)
    seen: Counter[bool] = Counter()
    for instance, solution in _cases(tried, each):
        try:
            is_feasible, fault = _compare(extension, instance, solution, registry)
        except ExtensionError as error:
            is_feasible, fault = False, error.cause
            if not (instances or extension.example):
                break  # it needs more data than its version
        if fault:
            return [_failure(extension, instance, solution, fault, registry)]
        seen[is_feasible] += 1
    if not seen:
        cause = f"nothing could be tested: extension {name!r} got no shop with a schedule"
        raise InputError(f"{cause}; name an instance file that has its data, or give it an example")
    return list(_results(extension, seen[True], seen[False]))


def _results(extension: Extension, accepted: int, refused: int) -> Iterator[CheckResult]:
    def result(name: str, count: int, message: str, lack: str) -> CheckResult:
        if count:
            return CheckResult(name, Verdict.PASSED, message)
        return CheckResult(name, Verdict.UNTESTED, lack, "Try it on data of another tightness.")

    allows = f"constrain allows the {accepted} schedules that check accepts"
    yield result("accepted", accepted, allows, "check accepted no random schedule")
    if extension.check:
        forbids = f"constrain rules out the {refused} schedules that check refuses"
        yield result("refused", refused, forbids, "check refused no random schedule")
    if extension.metrics:
        same = f"constrain gives the same {', '.join(extension.metrics)}"
        yield result("metrics", accepted, same, "check accepted no random schedule")


def _compare(
    extension: Extension, instance: Instance, solution: Solution, registry: Registry
) -> tuple[bool, str]:
    """The check's verdict, and how ``constrain`` differs if it does."""
    report, metrics = check(instance, solution), registry.replay(instance, solution)
    if metrics is None:
        fault = "constrain rules out a schedule that check accepts"
        return report.feasible, fault if report.feasible else ""
    if not report.feasible:
        why = report.violations[0].message
        return False, f"constrain allows a schedule that check refuses: {why}"
    for name in extension.metrics:
        if (given := metrics.get(name)) != (value := report.extension_metrics[name]):
            said = "no expression" if given is None else given
            return True, f"the metric {name} is {value}, but constrain gives {said}"
    return True, ""


def _failure(
    extension: Extension, instance: Instance, solution: Solution, fault: str, registry: Registry
) -> CheckResult:
    stem = cache_folder() / "conformance" / f"{extension.name}-{fingerprint(instance)[:8]}"
    shop, schedule = f"{stem}.json", f"{stem}-schedule.json"
    write_instance(instance, shop)
    write_solution(solution, schedule)
    plugins = [word for file in registry.files for word in ("--plugin", str(file))]
    command = command_line("shopbench", "check", shop, schedule, *plugins)
    return CheckResult("agreement", Verdict.FAILED, fault, reproduce=command)


def _with_only(extension: Extension, instance: Instance) -> Instance:
    if extension.name not in instance.extensions:
        raise InputError(f"instance {instance.name!r} has no data for {extension.name!r}")
    own = {extension.name: instance.extensions[extension.name]}
    instance = evolve(without_extensions(instance), extensions=own)
    extensions_of(instance)
    return instance


def _examples(extension: Extension, count: int) -> Iterator[Instance]:
    """A third of the shops are plain, and a third have a choice of plans and orders.

    Without an ``example``, the data is only the version.
    """
    for seed in range(count):
        random = Random(seed)
        mixed = [each for each in VERSION_4_FEATURES if random.random() < 0.4]
        features = ([], mixed, [Feature.PLANS, Feature.PARTIAL_ORDER])[seed % 3]
        shop = random_instance(seed, features)
        with extension.blamed("its example"):
            data = extension.example(shop, random) if extension.example else {}
            if isinstance(data, Mapping):
                whole = {"version": extension.version, **data}
                data = evolve(shop, extensions={extension.name: whole})
            if not (data is None or isinstance(data, Instance)):
                raise InputError(f"it must give its data, an Instance or None, not {data!r}")
        if data is not None:
            yield data


def _cases(instances: Iterable[Instance], each: int) -> Iterator[tuple[Instance, Solution]]:
    random = Random(0)
    for instance in instances:
        plain = without_extensions(instance)
        usual = max(1, *(operation.shortest() for operation in plain.operations()))
        for _ in range(each):
            solution = _random_schedule(plain, random, usual * random.choice([0, 1, 1, 5]))
            if solution and check(plain, solution, most_listed=1).feasible:
                yield instance, solution


def _random_schedule(instance: Instance, random: Random, most_idle: int) -> Solution | None:
    """The idle time comes from later releases and longer waits."""

    def delayed(operation: Operation) -> Operation:
        least, most = operation.wait.min + random.randint(0, most_idle), operation.wait.max
        return evolve(operation, wait=Wait(least if most is None else min(least, most), most))

    with suppress(InputError):  # a time may pass its limit
        jobs = [
            evolve(
                job,
                release=job.release + random.randint(0, most_idle),
                deadline=None,
                plans=[evolve(p, operations=map(delayed, p.operations)) for p in job.plans],
            )
            for job in instance.jobs
        ]
        builder = ScheduleBuilder(evolve(instance, jobs=jobs))
        while choices := builder.choices(builder.job_to_continue()):
            builder.take(random.choice(choices))
        if builder.done():
            return evolve(builder.solution(), objective=None)
    return None
