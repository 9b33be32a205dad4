"""True gaps, tables by instance, figures and citations."""

import csv
import io

import pytest

import shopbench
from shopbench_scoreboard.outputs import By, FigureKind, Format
from tests.scoreboard import toy
from tests.support import ROOT


@pytest.fixture(autouse=True)
def _runs(results):
    objectives = {"good": 110, "_poor $1$": 300, "worse": 900}
    runs = (
        toy.record(s, name, n + seed, seed=seed)
        for s, n in objectives.items()
        for name in toy.NAMES
        for seed in (0, 1)
    )
    toy.store(results, runs)


def test_poor_solvers_keep_their_true_gaps_and_their_order(rows):
    assert [(name, row["mean_gap"]) for name, row in rows().items()] == [
        ("good", 10.5),
        ("_poor $1$", 200.5),
        ("worse", 800.5),
    ]


def test_a_subset_says_so(cli):
    assert "2 of 8 instances, matching [ab]" in cli("board", "--instance", "[ab]").out


@pytest.mark.parametrize("by", [By.INSTANCE, By.RUN])
@pytest.mark.parametrize("shape", Format)
def test_tables_by_instance_and_by_run_come_in_every_format(cli, by, shape):
    table = cli("board", "--by", by, "--format", shape).out
    assert all(figure in table for figure in ("110", "900"))
    if shape is Format.CSV:
        assert len(list(csv.DictReader(io.StringIO(table)))) == {By.INSTANCE: 8, By.RUN: 48}[by]
    elif by is By.INSTANCE and (
        bold := {"latex": r"\textbf{110}", "markdown": "**110**"}.get(shape)
    ):
        assert table.count(bold) == 8


@pytest.mark.parametrize(
    ("kind", "suffix"),
    [
        *zip(
            [k for k in FigureKind if k is not FigureKind.FRONTS],
            ["pdf", "svg", "png", "pdf"],
            strict=True,
        )
    ],
)
def test_each_figure_names_every_solver(cli, results, tmp_path, kind, suffix):
    assert cli("plot", "--kind", kind, "-o", file := tmp_path / f"figure.{suffix}").code == 0
    assert {"pdf": b"%PDF", "svg": b"<svg", "png": b"PNG"}[suffix] in file.read_bytes()[:400]
    [axes] = shopbench.read_results(results, [toy.__file__]).plot(kind).axes
    labels = axes.get_legend().get_texts() if axes.get_legend() else axes.get_yticklabels()
    assert [label.get_text().partition(" (")[0] for label in labels] == [
        "good",
        "_poor $1$",
        "worse",
    ]


def test_the_ranks_chart_shows_no_difference_that_four_instances_cannot(results):
    found = shopbench.read_results(results, [toy.__file__])
    [axes] = found.select("[a-d]", solvers=["good", "worse"]).plot("ranks").axes
    (_, first_ends), (second_begins, _) = (bar[:, 0] for bar in axes.collections[0].get_segments())
    assert "exact: p = 0.125" in axes.get_xlabel()
    assert first_ends > second_begins


def test_a_suite_is_cited_with_the_sources_of_its_references(run):
    text = run("cite", "dauzere")[1]
    assert all(f"{{{key}," in text for key in ("dauzere1997", "fjsplib", "zoommy-awls"))
    assert "brandimarte" not in text


@pytest.mark.parametrize(
    ("suite", "works"),
    [
        ("tardiness", "singer1998 bierwirth2017 10.1016/j.ejor.2017.03.030 schweminopt"),
        ("jobshop", "fisher1963 adams1988 applegate1991 storer1992 yamada1992 taillard1993"),
        ("workers", "fjssp-w v3r1t4s"),
    ],
)
def test_every_family_and_finder_is_cited(suite, works, run):
    text = run("cite", suite)[1]
    assert [work for work in works.split() if f"{{{work}" not in text] == []


def test_our_own_entry_has_the_author_and_year_of_the_licence(run):
    own = run("cite", "papers")[1].split("\n\n")[0]
    assert "author = {{The shopbench contributors}}" in own
    assert "year = {2026}" in own
    assert "2026 The shopbench contributors" in (ROOT / "LICENSE").read_text(encoding="utf-8")
