import csv
import json
from xml.etree import ElementTree

import pytest

import shopbench
from tests.scoreboard import toy
from tests.scoreboard.toy import everywhere, store

AWKWARD = "=<b>a|b_$\\hline\x1b[31m"


@pytest.fixture(autouse=True)
def _two_solvers(results):
    store(results, everywhere("good", 100) + everywhere("odd", 125, label=AWKWARD))


def test_the_table_fits_100_columns_whatever_the_names(results, cli):
    store(results, everywhere("long", None, label="long:" + "parameter=value," * 9))
    text = cli("board").out
    assert max(map(len, text.splitlines())) <= 100
    assert "\x1b" not in text
    [first] = (line for line in text.splitlines() if line.split()[:2] == ["1", "good"])
    assert " ".join(first.split()) == "1 good 0.00 0.00 0.00 to 0.00 8/8 0/8 0.00 0/8 2-3"


def test_run_prints_what_board_prints(results, cli):
    registry = shopbench.Registry([toy.__file__])
    assert registry.leaderboard(results, as_json=False) + "\n" == cli("board").out
    assert json.loads(registry.leaderboard(results, as_json=True)) == cli("board", "--json").data


def test_csv_has_the_figures_and_no_formula(cli):
    lines = list(csv.DictReader(cli("board", "--format", "csv").out.splitlines()))
    assert [(line["solver"], line["mean_gap"]) for line in lines] == [
        ("good", "0.0"),
        (f"'{AWKWARD}", "25.0"),
    ]


def test_markdown_escapes_names_and_keeps_published_figures_apart(cli):
    ranking, published = cli("board", "--format", "markdown").out.split("## Published figures")
    assert r"| 2 | =&lt;b&gt;a\|b\_\$" in ranking
    assert "| a | 100 | certified | 0.00 | 25.00 |" in ranking
    assert "Model X" not in ranking
    assert "reported, not verified" in published
    assert "| 104, called optimal | 100 | Model X |" in published


def test_latex_escapes_names(cli):
    text = cli("board", "--format", "latex").out
    assert r"=\textless{}b\textgreater{}a\textbar{}b\_\$\textbackslash{}hline" in text
    assert text.index(r"\toprule") < text.index(r"\midrule") < text.index(r"\bottomrule")


def test_an_output_with_a_known_suffix_is_one_file(tmp_path, cli):
    cli("board", "--output", tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text() == cli("board", "--format", "latex").out


def test_a_site_inside_the_results_does_not_disturb_them(results, cli):
    assert cli("board", "--output", results / "site").code == 0
    assert json.loads((results / "site/leaderboard.json").read_text())["problems"] == []
    assert cli("verify").code == 0


def test_the_check_fails_whenever_page_or_plot_is_stale(tmp_path, results, cli):
    page, plot = tmp_path / "README.md", tmp_path / "gap-over-time.svg"
    check = ("board", "--readme", page, "--check")
    assert cli(*check).code == 1
    assert not page.exists()

    cli("board", "--readme", page)
    assert cli(*check).code == 0
    assert str(tmp_path) not in page.read_text()
    assert len(ElementTree.parse(plot).findall(".//*[@data-solver]")) == 2

    plot.write_text("<svg/>")
    assert f"{plot} is stale" in cli(*check).err
    store(results, everywhere("new", 101))
    assert f"{page} is stale" in cli(*check).err


def test_the_plot_tells_parameter_sets_of_one_solver_apart(tmp_path, results, cli):
    for depth in (2, 8):
        label = f"long:parameter=value,depth={depth}"
        store(results, everywhere("long", 101, label=label, params={"depth": depth}))
    cli("board", "--readme", tmp_path / "README.md")
    texts = {text.text for text in ElementTree.parse(tmp_path / "gap-over-time.svg").iter()}
    assert {"long:param…ue,depth=2", "long:param…ue,depth=8"} <= texts


def test_the_page_does_not_depend_on_the_users_own_certificates(tmp_path, cli, certify):
    cli("board", "--readme", tmp_path / "README.md")
    certify("a", toy.schedule("a", 95), "Me")
    assert cli("board", "--readme", tmp_path / "README.md", "--check").code == 0


def test_check_without_a_page_is_bad_usage(cli):
    assert cli("board", "--check").code == 2


def test_a_reported_value_gets_the_verdict_of_an_audit(cli, results, tmp_path):
    toy.store(results, toy.everywhere("good", 100))
    (file := tmp_path / "paper.csv").write_text("instance,Theirs\na,60\nb,99\nc,100\n")
    flags = ("--by", "instance", "--reported", file)
    text = " ".join(cli("board", *flags).out.split())
    assert "Theirs's value for a is impossible. The lower bound is 90 (A Proof)." in text
    assert "Theirs's value for b is unsupported." in text
    assert "value for c" not in text
    rows = csv.DictReader(cli("board", *flags, "--format", "csv").out.splitlines())
    assert [row["Theirs (verdict)"] for row in rows][:4] == [
        "impossible",
        "unsupported",
        "plausible",
        "",
    ]
