"""``shopbench.audit``."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from os import PathLike, fspath
from pathlib import Path, PurePosixPath

from attrs import evolve

from shopbench.auditing import remarks
from shopbench.auditing.attribution import Attribution
from shopbench.auditing.claims import Claims, read_claims
from shopbench.auditing.findings import Audit, Finding, Unused
from shopbench.auditing.matching import Checked, Matcher, Unmatched
from shopbench.auditing.recognition import Recognised, Shop, recognise, require_objectives
from shopbench.auditing.submitted import submitted_files
from shopbench.auditing.verdicts import Verdict, judge
from shopbench.checker import Report
from shopbench.formats import Hints, with_clock
from shopbench.formats.instances.reading import refuse_instance_layout
from shopbench.formats.schedules import Numbering, Schedule, read_schedule
from shopbench.formats.schedules.understanding import require_own_ids
from shopbench.model import Instance
from shopbench.plugin import Registry
from shopbench.suites import Certified, Standing
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError, naming_file


def audit(
    claims: str | PathLike[str],
    schedules: str | PathLike[str] | None = None,
    *,
    suite: str | PathLike[str] | Iterable[str] = (),
    method: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    hints: Hints | None = None,
    numbering: Numbering | None = None,
    registry: Registry | None = None,
) -> Audit:
    """A verdict on each value in a paper's table.

    Args:
        claims: The table, as CSV, a workbook, Markdown or LaTeX.
        schedules: A folder or a zip of the paper's schedules.
        suite: The suites that the names are of, where they could be of several.
        method: The headings of the only columns to audit, and titles that stand over objectives.
        ignore: Headings, titles and sheets that hold no claims.
        hints: How to read the schedules, where they leave something open.
        numbering: How the schedules count jobs and machines, if that is in doubt.
    """
    registry, hints = registry or Registry(), hints or Hints()
    refuse_instance_layout(hints)
    files = [] if schedules is None else submitted_files(Path(schedules), Path(claims))
    names, methods = PrintedNames(_listed(suite), registry), _listed(method)
    table = read_claims(claims, names, methods, _listed(ignore), hints.encoding)
    with naming_file(claims):
        recognised = recognise(table.claims, names, registry)
        require_objectives(recognised, methods)

    matcher = Matcher(recognised, names, partial(_check, hints, numbering, registry))
    matches = [matcher.match(file) for file in files]
    unmatched = [each for each in matches if isinstance(each, Unmatched)]
    checked = [each for found in matches if not isinstance(found, Unmatched) for each in found]
    own, unattributed = _attributed(checked, recognised, table, names)
    unused, paths = [*unmatched, *unattributed], [file.path for file in files]
    return Audit(
        table=Path(claims).name,
        claims=[_finding(each, own[each], checked, unused, paths) for each in recognised],
        unused=[Unused(str(each.path), each.reason) for each in unused],
        notes=[*_notes(table, recognised, names)],
    )


def _listed(given: str | PathLike[str] | Iterable[str]) -> list[str]:
    return [fspath(given)] if isinstance(given, str | PathLike) else list(map(fspath, given))


def _check(
    hints: Hints,
    numbering: Numbering | None,
    registry: Registry,
    path: PurePosixPath,
    content: bytes,
    instance: Instance,
) -> tuple[Schedule, Report]:
    instance = with_clock(instance, hints.origin, hints.unit)
    schedule = read_schedule(
        path, instance, numbering, hints=hints, registry=registry, content=content
    )
    report = schedule.check(instance, most_listed=20)
    if schedule.is_native and not hints.as_is:
        require_own_ids(schedule, report, instance)
    return schedule, report


def _attributed(
    checked: Sequence[Checked], recognised: Sequence[Recognised], table: Claims, names: PrintedNames
) -> tuple[dict[Recognised, list[Checked]], list[Unmatched]]:
    """Each claim's schedules, and the schedules that are no claim's."""
    by_shop, own, left = defaultdict(list), defaultdict(list), []
    for claim in recognised:
        by_shop[claim.shop].append(claim)
    attribution = Attribution(table, checked, names)
    for each in checked:
        try:
            for claim in attribution.claims_of(each, by_shop[each.shop]):
                own[claim].append(each)
        except InputError as error:
            left.append(Unmatched(each.path, error.cause, [each.shop]))
    return own, left


def _finding(
    recognised: Recognised,
    own: Sequence[Checked],
    checked: Sequence[Checked],
    unused: Sequence[Unmatched],
    paths: Sequence[PurePosixPath],
) -> Finding:
    claim, value, shop = recognised.claim, recognised.value, recognised.shop
    found = Finding(
        instance=claim.name,
        method=claim.method,
        value=value,
        verdict=Verdict.UNKNOWN,
        evidence=recognised.why_unknown,
        place=claim.place,
    )
    if shop is None:
        return found
    with_submitted = _with_submitted(shop, checked)
    said = list(remarks.on_the_value(claim, value, with_submitted))
    if not own:
        said += remarks.on_the_file(claim, paths)
    chosen = min(own, key=lambda each: (not each.passes, each.report.objective), default=None)
    if chosen:
        reaches = chosen.passes and chosen.report.objective <= value
        known = shop.known if reaches else with_submitted  # a record must not have to beat itself
        judgement = judge(value, known, chosen.report, chosen.schedule.place)
        said += remarks.on_the_schedules(chosen, own)
    else:
        judgement = judge(value, with_submitted)
    if judgement.verdict in (Verdict.CONTRADICTED, Verdict.UNSUPPORTED):
        said += [f"The file {each.path} was not used." for each in unused if shop in each.shops][:1]
    if judgement.verdict is Verdict.IMPOSSIBLE:
        said += remarks.on_the_instance(claim, shop)
    return evolve(
        found,
        verdict=judgement.verdict,
        evidence=judgement.evidence,
        recognised_as=str(shop.place),
        lower_bound=with_submitted.lower.value if with_submitted.lower else None,
        best_known=shop.known.best_known,
        schedule=str(chosen.path) if chosen else None,
        remarks=tuple(said),
    )


def _with_submitted(shop: Shop, checked: Iterable[Checked]) -> Standing:
    """What is known once the paper's own schedules count, too."""
    known = shop.known
    for each in checked:
        if each.shop is shop and each.passes and not known.reaches(each.report.objective):
            certificate = Certified(
                objective=each.report.objective,
                author=f"the paper's authors, in {each.path}",
                path=Path(each.path),
                solution=each.schedule.solution,
            )
            known = evolve(known, certificate=certificate)
    return known


def _notes(table: Claims, recognised: Sequence[Recognised], names: PrintedNames) -> Iterator[str]:
    originals = {e.claim.name: e.shop for e in recognised if e.shop and e.shop.place.is_original}
    variants = {
        place.suite.name: (name, shop.place)
        for name, shop in reversed(originals.items())
        for place in names.variants(name)
        if place.entry.fingerprint != shop.place.entry.fingerprint
    }
    if variants:
        name, place = next(iter(variants.values()))
        yield (
            f"A bare name means the original problem, so {name!r} is {place}. "
            f"For a variant ({', '.join(sorted(variants))}), add --suite NAME."
        )
    if table.passed_over:
        yield f"Not audited: {', '.join(dict.fromkeys(table.passed_over))}."
    yield from (f"The table is {note}." for note in table.notes)
