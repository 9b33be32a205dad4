"""``python -m suite_maker``: write the manifests, and the hashes that hold them released."""

import json
from collections.abc import Callable, Mapping
from typing import Annotated

import typer
from attrs import evolve

from shopbench import InputError, Suite
from shopbench.support import suggest
from shopbench_instances.manifest import built_in_suites, suite_from_data
from suite_maker import families, fronts, league, public, shipped
from suite_maker.draft import Draft, Row, manifest_text
from suite_maker.own_bounds import certify, with_own_bounds
from suite_maker.release import release, run

DRAFTS: Mapping[str, Callable[[], Draft]] = {
    "papers": shipped.papers,
    "generated": shipped.generated,
    "factories": shipped.factories,
    "fattahi": public.fattahi,
    "fattahi-setups": public.fattahi_setups,
    "brandimarte": public.brandimarte,
    "dauzere": public.dauzere,
    "barnes": public.barnes,
    "hurink": public.hurink,
    "kacem": public.kacem,
    "behnke": public.behnke,
    "birgin": public.birgin,
    "kim": public.kim,
    "jobshop": families.jobshop,
    "tardiness": families.tardiness,
    "sdst": families.sdst,
    "workers": families.workers,
    "sd1": families.sd1,
    "sd2": families.sd2,
    "vehicles": families.vehicles,
    "blocking": families.blocking,
    "no-wait": families.no_wait,
    "operators": families.operators,
    "ovens": families.ovens,
    "just-in-time": families.just_in_time,
    "large": families.large,
    "fronts": fronts.fronts,
    "energy": fronts.energy,
    "league": league.league,
}


def main(
    names: Annotated[list[str] | None, typer.Argument(help="The suites. Default: all.")] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Change versions that nobody has used yet.")
    ] = False,
    solver: Annotated[
        str, typer.Option("--certify", metavar="SOLVER", help="First solve for certificates.")
    ] = "",
    time_limit: Annotated[float, typer.Option(help="Seconds for each, with --certify.")] = 10,
    threads: Annotated[int, typer.Option(help="Threads, with --certify.")] = 1,
) -> None:
    """Make the manifests from SHOPBENCH_MIRROR, the papers, the recipes and the certificates."""
    for name in names or DRAFTS:
        if name not in DRAFTS:
            raise InputError(f"unknown suite {name!r}; {suggest(name, DRAFTS)}")
        draft = DRAFTS[name]()
        if solver:
            suite = _as_suite(draft)
            for row in draft.rows:
                limits = solver, time_limit, threads
                is_front = name in fronts.METRICS
                found = (
                    fronts.certify_front(row, name, *limits)
                    if is_front
                    else certify(row, suite, *limits)
                )
                print(f"{name}/{row.name}:", found, flush=True)
            draft = DRAFTS[name]()
        release(json.loads(manifest_text(completed(draft, keep_released=not replace))), replace)


def completed(draft: Draft, *, keep_released: bool) -> Draft:
    """Give our own bounds to the rows without a published one: as released, or else today's."""
    suite = _as_suite(draft)
    released = next((each for each in built_in_suites() if each.id == suite.id), None)

    def complete(row: Row) -> Row:
        if row.upper:
            return row
        if released and keep_released:
            entry = released.entry(row.name)
            return evolve(row, lower=entry.lower, upper=entry.upper)
        return with_own_bounds(row, suite)

    return evolve(draft, rows=[complete(row) for row in draft.rows])


def _as_suite(draft: Draft) -> Suite:
    return suite_from_data(json.loads(manifest_text(draft)))


if __name__ == "__main__":
    run(main)
