"""Instances' pages in Chromium: finding them, their fronts, their charts and their downloads."""

import re
from itertools import pairwise

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, Registry, Suite, SuiteEntry, check
from shopbench.cli import main
from shopbench.suites import find_suite
from shopbench.testing import random_instance
from tests.core.gantt.support import job, plan
from tests.schedule_files import random_schedule

PUBLIC = {
    "behnke": ["behnke37"],
    "birgin": ["dafjs01"],
    "blocking": ["la01"],
    "brandimarte": ["mk01", "mk10"],
    "energy": ["mk01"],
    "fronts": ["kacem1"],
    "jobshop": ["la01", "ta04", "ta41"],
    "open-shop": ["osp-61", "osp-62"],
    "vehicles": ["mk01"],
}
TRIP = re.compile(r"(\S+) (?:carries job \S+|drives empty) from (\S+) to (\S+), (\d+)")

pytestmark = pytest.mark.slow


def write_site(folder, suites):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Registry, "suites", {suite.id: suite for suite in suites})
        with pytest.raises(SystemExit) as end:
            main(["site", str(folder)])
    assert not end.value.code


@pytest.fixture(scope="module")
def public(tmp_path_factory, mirror):
    """A site of a few public instances."""
    folder, suites = tmp_path_factory.mktemp("site"), map(find_suite, PUBLIC)
    parts = [
        evolve(suite, entries=[each for each in suite.entries if each.name in PUBLIC[suite.name]])
        for suite in suites
    ]
    write_site(folder, parts)
    return folder


@pytest.fixture
def visit(tab, public):
    return lambda name: tab.goto((public / f"{name}.html").as_uri())


def download(tab, file):
    with tab.expect_download() as started:
        tab.get_by_role("link", name="Download the schedule as CSV").click()
    started.value.save_as(file)
    return file


def test_a_search_takes_the_names_that_papers_and_files_have(tab, width, visit):
    visit("table")
    for words, name in {
        "Taillard 41": "jobshop/ta41",
        "ta-41": "jobshop/ta41",
        "ta 4": "jobshop/ta04",
        "mk10.fjs": "brandimarte/mk10",
        "Brandimarte 10": "brandimarte/mk10",
        "blocking la1": "blocking/la01",
        "gp03-01": "open-shop/osp-61",
        "Guéret 62": "open-shop/osp-62",
        "without buffers": "blocking/la01",
    }.items():
        tab.get_by_role("searchbox").fill(words)
        assert tab.locator("tbody tr:visible td:first-child").all_inner_texts() == [name], words


def test_commands_take_the_heading_and_the_csv(tab, width, visit, run, tmp_path):
    visit("suites/vehicles/mk01")
    file = download(tab, tmp_path / "schedule.csv")
    code, out, _ = run("check", tab.inner_text("h1"), file)
    assert code == 0
    assert tab.inner_text("#schedule h2 small").partition(",")[0] in out.split()


def test_a_derived_instance_says_what_is_added_to_the_published_file(tab, visit):
    visit("suites/blocking/la01")
    assert "Every machine is made blocking" in tab.inner_text("#derivation")
    assert "publisher's file" not in tab.inner_text("body")
    visit("suites/jobshop/la01")
    assert "derived" not in tab.inner_text("body")
    assert tab.get_by_role("link", name="its publisher's file").count() == 1
    assert tab.get_by_role("link", name="JSPLib at commit").count() > 0


def test_a_graph_is_one_job_and_values_that_were_not_compared_say_so(tab, visit):
    visit("suites/birgin/dafjs01")
    assert "4 jobs, 5 machines" in tab.inner_text("header")
    for name, says_so in {"birgin/dafjs01": True, "birgin": True, "jobshop": False}.items():
        visit(f"suites/{name}")
        assert ("No published value was compared" in tab.inner_text("body")) == says_so


@pytest.mark.parametrize(("suite", "name"), [("energy", "mk01"), ("fronts", "kacem1")])
def test_each_point_of_a_front_opens_its_schedule(tab, width, visit, suite, name, tmp_path):
    [entry] = [each for each in find_suite(suite).entries if each.name == name]
    instance, found = entry.load(), []
    visit(f"suites/{suite}/{name}")
    for point in reversed(tab.locator(".front a").all()):
        point.tap()
        point.and_(tab.locator("[aria-current=true]")).wait_for()
        assert tab.inner_text("#point") == point.text_content()
        assert 0 <= tab.locator(".axis").bounding_box()["y"] < tab.viewport_size["height"]
        solution = shopbench.read_solution(download(tab, tmp_path / "point.csv"), instance)
        report = check(instance, solution)
        assert report.feasible
        found.append(report.metrics.of(entry.front.metrics))
        assert point.get_attribute("href") == "#point-" + "-".join(map(str, found[-1]))
    assert sorted(found) == sorted(entry.front.points)
    assert all(metric.label in tab.inner_text("header") for metric in entry.front.metrics)
    assert tab.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("where", ["center", "end"])
def test_on_a_tall_chart_a_tap_leaves_axis_bar_and_details_in_view(tab, width, visit, where):
    visit("suites/behnke/behnke37")
    bars = tab.locator(".gantt rect.bar, .gantt rect.critical")
    bar = bars.nth(bars.count() * 9 // 10)
    bar.evaluate("(bar, block) => bar.scrollIntoView({block, inline: 'center'})", where)
    box = bar.bounding_box()
    tab.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    tab.wait_for_selector("#details:not(.muted)")
    assert tab.inner_text("#details") == bar.text_content()
    axis, details = (tab.locator(each).bounding_box() for each in (".axis", "#details"))
    box = bar.bounding_box()
    assert 0 <= axis["y"] < box["y"] < box["y"] + box["height"] <= details["y"]
    assert details["y"] + details["height"] <= tab.viewport_size["height"] + 1
    for size in ("x", "y", "width"):
        assert tab.locator("rect.chosen").get_attribute(size) == bar.get_attribute(size)


@pytest.fixture(scope="module")
def outdone_front(tmp_path_factory, mirror):
    """The page of a front whose makespans are all above the instance's certificate."""
    folder, suite = tmp_path_factory.mktemp("site"), find_suite("fronts")
    write_site(folder, [evolve(suite, entries=[suite.entry("mk10")])])
    return folder / "suites" / "fronts" / "mk10.html"


def test_a_front_begins_at_the_best_makespan_that_has_a_schedule(tab, outdone_front):
    tab.goto(outdone_front.as_uri())
    first = int(tab.locator(".points tbody td").first.inner_text())
    [(listed, *_), *_] = sorted(find_suite("fronts").entry("mk10").front.points)
    assert first == int(tab.inner_text(".verdict strong")) < listed


def test_a_vehicles_trips_join_up_from_place_to_place(tab, visit):
    visit("suites/vehicles/mk01")
    found = filter(None, map(TRIP.match, tab.locator(".gantt title").all_text_contents()))
    trips = sorted((each[1], int(each[4]), each[2], each[3]) for each in found)
    pairs = [(one, other) for one, other in pairwise(trips) if one[0] == other[0]]
    assert len(pairs) > 20
    assert [(one, other) for one, other in pairs if one[3] != other[2]] == []


def test_the_csv_is_the_schedule_whatever_the_rules_and_the_names(tab, tmp_path, monkeypatch):
    names = ["=1+1", 'a,"b"', "</script><img src=x>", "constructor"]
    odd = shopbench.Instance(
        name="odd", machines=[shopbench.Machine("@M")], jobs=[job(name, "@M", 1) for name in names]
    )
    shops = {"odd": (odd, plan(*((name, "@M", n, n + 1) for n, name in enumerate(names))))}
    rules = [Feature.PLANS, Feature.WORKERS, Feature.SETUPS, Feature.TRANSPORT]
    for seed in range(12):
        shop = random_instance(seed, [*rules, *[Feature.VEHICLES] * (seed % 2)], jobs=4)
        shops[f"shop{seed}"] = shop, random_schedule(shop, seed)
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path / "stored"))
    for name, (_, solution) in shops.items():
        credited = evolve(solution, metadata={"author": "A. Author"})
        shopbench.write_solution(credited, tmp_path / f"stored/drawn/{name}.json")
    entries = [SuiteEntry.of(shop, name=name) for name, (shop, _) in shops.items()]
    write_site(tmp_path / "site", [Suite(name="drawn", version=1, entries=entries)])

    for name, (shop, solution) in shops.items():
        tab.goto((tmp_path / f"site/suites/drawn/{name}.html").as_uri())
        file = download(tab, tmp_path / f"{name}.csv")
        again = shopbench.read_solution(file, shop)
        assert set(again.operations) == set(solution.operations), name
        assert check(shop, again).feasible, name
    assert "\n'=1+1," in (tmp_path / "odd.csv").read_text(encoding="utf-8")
