"""Compact certificates, and the hunt for better ones."""

import json

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, InputError, Reference, SuiteEntry
from shopbench.formats.certificate import certificate_from_data
from shopbench.suites import Certified, Standing, best_of, find_suite, write_certificate
from shopbench.testing import random_instance
from shopbench_instances import proofs
from shopbench_instances.hunt import Quarry, _keep_bound, next_quarry
from shopbench_plugins.solvers.rules import construct


@pytest.mark.parametrize("seed", range(20))
def test_a_compact_certificate_holds_however_the_instance_is_listed(seed, tmp_path):
    one_of = (Feature.BLOCKING, Feature.SETUPS)[seed % 2]  # both together may leave no schedule
    instance = random_instance(
        seed, {*shopbench.VERSION_3_FEATURES} - {Feature.DEADLINES, Feature.CALENDARS, one_of}
    )
    solution, path = construct(instance), tmp_path / "stored.json"
    write_certificate(solution, shopbench.check(instance, solution), "me", path, instance)
    reordered = evolve(instance, jobs=instance.jobs[::-1], machines=instance.machines[::-1])
    best = best_of(reordered, [path])
    assert (best.objective, best.author) == (solution.objective, "me")


def test_a_compact_certificate_is_checked_before_it_is_believed(tmp_path):
    instance, path = random_instance(3, []), tmp_path / "stored.json"
    solution = construct(instance)
    write_certificate(solution, shopbench.check(instance, solution), "me", path, instance)
    data = json.loads(path.read_text())
    assert data["format"] == "shopbench-certificate"
    path.write_text(json.dumps(data | {"objective": data["objective"] - 1}))
    assert best_of(instance, [path]) is None
    for order in ("", "999", "x", f"{data['order']} 0", None):
        with pytest.raises(InputError, match="certificate"):
            certificate_from_data(data | {"order": order}, instance)


def test_time_goes_to_what_is_untried_and_then_to_the_nearest_miss():
    def quarry(best, seconds):
        bounds = {"lower": Reference(90, "a"), "upper": Reference(100, "b")}
        stored = best and Certified(objective=best, author="", path=None, solution=None)
        return Quarry(None, Standing(SuiteEntry.of(random_instance(1), **bounds), stored), seconds)

    optimal, near, far, untried = quarry(90, 0), quarry(101, 1), quarry(110, 1), quarry(None, 0)
    assert next_quarry([optimal, near, far, untried]) is untried
    assert next_quarry([optimal, quarry(100, 1), far, near]) is near
    assert next_quarry([quarry(100, 1), far, evolve(near, seconds=100)]) is far
    assert next_quarry([optimal]) is None


@pytest.mark.slow
def test_a_hunt_stores_an_optimum_and_then_has_nothing_to_do(run, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path))
    monkeypatch.setattr("shopbench_instances.manifest.CERTIFICATES", tmp_path / "none")
    entry = find_suite("papers").entry("lee2002-free")
    command = ("hunt", "--suite", "papers", "--instance", entry.name, "--threads", 1)
    assert f"{entry.name}: {entry.optimum}, reference {entry.optimum}, optimal" in run(*command)[1]
    assert run(*command)[1] == "1 of 1 instances are proved optimal.\n"
    assert run("check", f"papers/{entry.name}", tmp_path / "papers" / f"{entry.name}.json")[0] == 0


@pytest.mark.slow
def test_a_hunt_takes_any_solver_and_passes_over_what_it_cannot_do(run, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path))
    monkeypatch.setenv("SHOPBENCH_CACHE", str(tmp_path))
    monkeypatch.setattr("shopbench_instances.manifest.CERTIFICATES", tmp_path / "none")
    (tmp_path / "hunt.json").write_text('{"damaged": 1}')
    command = ("hunt", "--suite", "papers", "--solver", "milp-matrix", "--instance")
    code, said, _ = run(*command, "roketsan-week1")
    assert (code, said.count("roketsan-week1: passed over, as milp-matrix does not")) == (0, 1)
    assert run(*command[:3], "--solver", "cpsat", "--instance", "lee2002-free")[0] == 0
    assert "shopbench cpsat" in (tmp_path / "papers" / "lee2002-free.json").read_text()


@pytest.mark.parametrize("own_folder", [False, True])
def test_a_bound_goes_into_the_checkout_when_a_certificate_would(own_folder, tmp_path, monkeypatch):
    suite = find_suite("papers")
    quarry = Quarry(suite, Standing(entry := suite.entry("roketsan-week2")))
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path) * own_folder)
    monkeypatch.setattr(proofs, "PROOFS", tmp_path / "proofs.json")
    proofs.PROOFS.write_text("{}")
    _keep_bound(quarry, 109_000, shopbench.Solver(name="x", version="2", solve=print), "in a hunt")
    kept = Reference(109_000, "proved by shopbench x v2, in a hunt")
    assert (quarry.floor(), proofs.proof_for(entry.fingerprint)) == (
        109_000,
        None if own_folder else kept,
    )
