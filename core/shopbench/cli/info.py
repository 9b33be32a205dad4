"""``shopbench info``."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import asdict

from shopbench.cli.instance_options import InstanceArgument, InstanceOptions
from shopbench.cli.shared import AsJson, PluginFiles, print_json, with_options
from shopbench.formats import OPERATION_NUMBERS
from shopbench.model import Instance, Wait, features_of, fingerprint
from shopbench.plugin import Registry
from shopbench.suites import Suite, SuiteEntry, entries_with_fingerprint
from shopbench.support.escaping import terminal_text

_LONGEST_METADATA = 400
_COUNTED = {
    "calendars": "machines and workers",
    "pausable": "operations",
    "deadlines": "jobs",
    "waits": "operations",
    "blocking": "machines",
}


@with_options
def command(
    instance: InstanceArgument,
    options: InstanceOptions,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """Describe an instance: its size, features, fingerprint and known bounds."""
    registry = Registry(plugins or ())
    resolved = options.resolve(instance, registry)
    facts = _facts(resolved.instance)
    facts.update(read_as=resolved.notes, suite=None)
    if resolved.suite and resolved.entry:
        facts |= _suite_facts(resolved.suite, resolved.entry)
    elif places := entries_with_fingerprint(facts["fingerprint"], registry):
        facts |= _suite_facts(*places[0])

    if as_json:
        print_json(facts)
        return
    lines = [(terminal_text(label), terminal_text(str(text))) for label, text in _lines(facts)]
    width = max(len(label) for label, _ in lines)
    for label, text in lines:
        if text:
            print(f"{label:<{width}}  {text}")


def _facts(instance: Instance) -> dict[str, Any]:
    plans = [plan for job in instance.jobs for plan in job.plans]
    choices = [operation.machines() for plan in plans for operation in plan.operations]
    return {
        "name": instance.name,
        "objective": instance.objective.value,
        "jobs": len(instance.jobs),
        "plans": len(plans),
        "operations": len(choices),
        "machines": len(instance.machines),
        "machines_used": len(set().union(*choices)),
        "workers": len(instance.workers),
        "options": sum(len(each.modes()) for each in instance.operations()),
        "calendars": sum(each.has_calendar() for each in (*instance.machines, *instance.workers)),
        "pausable": sum(each.pausable for each in instance.operations()),
        "deadlines": sum(job.deadline is not None for job in instance.jobs),
        "waits": sum(each.wait != Wait() for each in instance.operations()),
        "blocking": sum(each.blocking for each in instance.machines),
        "vehicles": len(instance.vehicles),
        "pools": [pool.id for pool in instance.pools],
        "extensions": instance.extension_versions,
        "flexibility": round(sum(map(len, choices)) / len(choices), 2),
        "features": sorted(features_of(instance)),
        "fingerprint": fingerprint(instance),
        "metadata": {k: v for k, v in instance.metadata.items() if k != OPERATION_NUMBERS},
    }


def _suite_facts(suite: Suite, entry: SuiteEntry) -> dict[str, Any]:
    return {
        "suite": suite.id,
        "entry": entry.name,
        "lower": entry.lower and asdict(entry.lower),
        "upper": entry.upper and asdict(entry.upper),
        "published": [asdict(figure) for figure in entry.published],
        "note": entry.note,
    }


def _lines(facts: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    has_plans = facts["plans"] > facts["jobs"]
    unused = facts["machines"] - facts["machines_used"]
    yield "Name", facts["name"]
    yield "Read as", "; ".join(facts["read_as"])
    yield "Objective", facts["objective"]
    yield "Jobs", f"{facts['jobs']}" + (f", with {facts['plans']} plans" if has_plans else "")
    yield "Operations", f"{facts['operations']}" + (" in all plans" if has_plans else "")
    yield "Machines", f"{facts['machines']}" + (f", of which {unused} unused" if unused > 0 else "")
    if facts["workers"]:
        yield "Workers", f"{facts['workers']}, in {facts['options']:,} options"
    for key, things in _COUNTED.items():
        if facts[key]:
            yield key.capitalize(), f"{facts[key]} {things}"
    yield "Vehicles", facts["vehicles"] or ""
    yield "Pools", ", ".join(facts["pools"])
    versions = facts["extensions"].items()
    yield "Extensions", ", ".join(f"{name} (version {version})" for name, version in versions)
    yield "Flexibility", f"{facts['flexibility']:g} machines an operation"
    yield "Features", ", ".join(facts["features"]) or "none"
    yield "Fingerprint", facts["fingerprint"]
    if facts["suite"]:
        yield from _suite_lines(facts)
    for key, value in facts["metadata"].items():
        if value != facts.get("note") and not (facts["suite"] and key == "published"):
            text = f"{key}: {value}"
            if len(text) > _LONGEST_METADATA:
                text = f"{text[:_LONGEST_METADATA]}…"
            yield "Metadata", text


def _suite_lines(facts: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    yield "Suite", f"{facts['suite']}/{facts['entry']}"
    for side in ("lower", "upper"):
        if bound := facts[side]:
            yield f"{side.title()} bound", f"{bound['value']} ({bound['source']})"
    for figure in facts["published"]:
        yield "Reported", f"{figure['value']} by {figure['method']} ({figure['source']})"
    yield "Note", facts["note"]
