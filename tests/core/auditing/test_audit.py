"""Verdicts, and the schedules that they rest on."""

import json
import re
import shlex
import shutil
import zipfile

import pytest

import shopbench
from shopbench import InputError, Registry, write_instance
from shopbench.suites import best_certificate, find_suite
from tests.instance_files import save
from tests.schedule_files import TWO_JOBS, TWO_JOBS_CSV
from tests.support import PRINTED_SCHEDULES, ROOT

TABLE_10 = ROOT / "tests/core/auditing/roketsan-week3.table10.csv"  # as Balcı (2013) prints it

PLUGIN = """
import shopbench
from shopbench import Reference

@shopbench.hookimpl
def shopbench_suites():
    instance = shopbench.read_instance({path!r})
    bounds = dict(lower=Reference(10, "a proof"), upper=Reference(13, "a first try"))
    return [shopbench.Suite(name="mine", version=1, entries=[shopbench.SuiteEntry.of(instance, **bounds)])]
"""  # noqa: E501
OF_12 = TWO_JOBS_CSV
OF_13 = TWO_JOBS_CSV.replace("4,12", "5,13")
OF_14 = TWO_JOBS_CSV.replace("4,12", "6,14")
BROKEN = TWO_JOBS_CSV.replace("4,12", "2,10")


@pytest.fixture(scope="module")
def registry(tmp_path_factory):
    """With the suite ``mine``: the lower bound of two-jobs is 10, and 13 is only reported."""
    folder = tmp_path_factory.mktemp("suite")
    write_instance(TWO_JOBS, folder / "shop.json")
    return Registry([save(folder, PLUGIN.format(path=str(folder / "shop.json")), "mine.py")])


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def audit(registry, tmp_path):
    def audit(table, files=None, **options):
        schedules = zipped(tmp_path / "schedules.zip", files) if files else None
        path = save(tmp_path, table, "claims.csv")
        return shopbench.audit(path, schedules, registry=registry, **options)

    return audit


def verdicts(found):
    return [each.verdict for each in found.claims]


@pytest.mark.parametrize(
    ("value", "schedule", "verdict", "evidence"),
    [
        (12, OF_12, "record", "beats the best known value, 13 (a first try)"),
        (13, OF_13, "confirmed", "passes with 13."),
        (14, OF_13, "confirmed", "passes with 13, which is better than claimed"),
        (9, None, "impossible", "The lower bound is 10 (a proof)."),
        (9.9, OF_12, "impossible", "(a proof). The schedule keeps every rule, but gives 12."),
        (13, OF_14, "contradicted", "keeps every rule, but gives 14"),
        (10, BROKEN, "contradicted", "2 violations, the first at line 5: "),
        (13, None, "unsupported", "13 is reported without one (a first try)"),
    ],
)
def test_each_verdict_gives_its_evidence(value, schedule, verdict, evidence, audit):
    found = audit(f"instance,value\nTwo Jobs,{value}\n", schedule and {"two-jobs.csv": schedule})
    [claim] = found.claims
    assert (claim.verdict, claim.recognised_as) == (verdict, "mine/two-jobs")
    assert evidence in claim.evidence
    assert found.ok == (verdict not in ("impossible", "contradicted"))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"GA/two-jobs.csv": BROKEN}, ["contradicted", "unsupported", "unsupported"]),
        ({"two_jobs_GA-TS.csv": OF_14}, ["plausible", "contradicted", "unsupported"]),
        ({"two-jobs.csv": OF_13}, ["plausible", "confirmed", "plausible"]),
        ({"two-jobs.csv": OF_14}, ["confirmed", "unsupported", "unsupported"]),
        ({"two-jobs.csv": BROKEN}, ["unsupported"] * 3),  # it could be anybody's
    ],
)
def test_a_schedule_contradicts_only_its_own_method(files, expected, audit):
    assert verdicts(audit("instance,GA,GA-TS,GA-TS mean\ntwo-jobs,14,13,13.5\n", files)) == expected


@pytest.mark.parametrize(
    ("headings", "folder", "expected"),
    [
        ("HGA [12],Ours", "HGA", ["confirmed", "unsupported"]),
        ("HGA (2019),Ours", "hga_runs", ["confirmed", "unsupported"]),
        ("Li et al. (HGA),Ours", "HGA", ["confirmed", "unsupported"]),
        ("GA,HGA-TS (ours)", "HGA-TS", ["plausible", "contradicted"]),
        ("GA,Proposed HGA-TS", "IEEE/hgats", ["plausible", "contradicted"]),
        ("GA,HGA-TS (ours)", "ours", ["plausible", "contradicted"]),
        ("HGA [1],HGA [2]", "HGA", ["confirmed", "unsupported"]),
        ("GA,Ours", "PSO", ["plausible", "unsupported"]),
        ("GA,Ours", "runs", ["plausible", "unsupported"]),
        ("GA,HGA", "HGA-TS", ["plausible", "unsupported"]),
        ("GA,HGA", "HGA-new", ["plausible", "unsupported"]),
    ],
)
def test_a_path_names_a_method_whatever_its_heading_cites(headings, folder, expected, audit):
    found = audit(f"instance,{headings}\ntwo-jobs,14,13\n", {f"{folder}/two-jobs.csv": OF_14})
    assert verdicts(found) == expected


@pytest.mark.parametrize(
    ("table", "path"),
    [
        ("instance,GA\ntwo-jobs,13\n", "PSO/two-jobs.csv"),
        ("instance,Ours\ntwo-jobs,13\n", "two-jobs_tabu.csv"),
        ("instance,GA,Ours\ntwo-jobs,14,13\n", "two-jobs.csv"),
        ("instance,GA,Ours\ntwo-jobs,13,12/13\n", "two-jobs.csv"),
        ("instance,GA\ntwo-jobs,14\ntwo-jobs,13\n", "GA/two-jobs.csv"),
    ],
)
def test_a_schedule_that_may_be_of_another_claim_contradicts_nothing(table, path, audit):
    found = audit(table, {path: BROKEN})
    assert found.ok
    assert found.unused[0].reason.startswith("it fails on mine/two-jobs, but")


def test_a_file_that_the_table_names_is_missed(audit):
    [claim] = audit("instance,value,file\ntwo-jobs,13,nope.csv\n", {"two-jobs.csv": OF_13}).claims
    assert claim.remarks == (
        "The table names the file nope.csv, which is not among the schedules.",
    )


@pytest.mark.parametrize("value", [160, 10_000])
def test_a_column_far_from_the_known_values_is_asked_about(value, audit):
    table = f"instance,Ours,Epochs\nozguven-p1-11,193,{value}\n"
    with pytest.raises(InputError, match="add --ignore 'Epochs'"):
        audit(table)
    assert len(audit(table, method=["Ours", "Epochs"]).claims) == 2


def test_a_whole_table_far_from_the_known_values_is_asked_about(audit):
    table = "Table 1\ninstance,A\nozguven-p1-11,193\nTable 2\ninstance,A\nozguven-p1-11,12\n"
    with pytest.raises(InputError, match="--ignore 'Table 2' for the whole table"):
        audit(table)
    assert verdicts(audit(table, ignore="Table 2")) == ["plausible"]


def test_a_title_that_names_another_objective_gives_no_verdict(audit):
    assert verdicts(audit("Total tardiness\ninstance,A\ntwo-jobs,9\n")) == ["unknown"]


def test_a_citation_is_no_part_of_an_instances_name(audit):
    assert verdicts(audit("instance,value\nTwo jobs [3],9\nKacem [3],1\n")) == [
        "impossible",
        "unknown",
    ]


@pytest.mark.parametrize("suite", [(), "hurink/edata"])
@pytest.mark.parametrize(
    "form",
    [
        "## SET\n\n|Instance|Ours|\n|-|-|\n|la01|VALUE|\n\n",
        r"\begin{table}\caption{The flexible job shop, Hurink SET}\begin{tabular}{lr}"
        r"Instance & Ours \\ la01 & VALUE \\ \end{tabular}\end{table}",
    ],
    ids=["markdown", "latex"],
)
def test_a_caption_names_the_set(form, suite, audit, mirror):
    sets = {"vdata": "570", "edata": "609"}
    text = "".join(form.replace("SET", name).replace("VALUE", sets[name]) for name in sets)
    found = audit(text, suite=suite)
    assert [c.recognised_as for c in found.claims] == ["hurink/vdata-la01", "hurink/edata-la01"]
    assert found.ok


def test_a_method_that_was_not_chosen_keeps_its_schedules(audit):
    found = audit("instance,GA,TS\ntwo-jobs,14,13\n", {"GA/two-jobs.csv": OF_14}, method="TS")
    assert verdicts(found) == ["unsupported"]
    assert "named after 'ga'" in found.unused[0].reason


def test_of_several_runs_the_best_counts_and_a_failing_one_is_named(audit):
    files = {"two-jobs-1.csv": OF_14, "two-jobs-2.csv": OF_13, "two-jobs-3.csv": BROKEN}
    [claim] = audit("instance,value\ntwo-jobs,13\n", files).claims
    assert (claim.verdict, claim.schedule) == ("confirmed", "two-jobs-2.csv")
    assert claim.remarks == ("Its other schedules that fail: two-jobs-3.csv.",)


def test_a_file_whose_name_says_nothing_is_matched_by_fit(audit):
    table_7 = (PRINTED_SCHEDULES / "ozguven-p1-11.table7.csv").read_bytes()
    files = {"a.csv": table_7, "b.csv": BROKEN, "notes.txt": "Thanks.", "__MACOSX/._a.csv": "\0"}
    found = audit("instance,value\ntwo-jobs,10\nozguven-p1-11,193\nlee2002-free,22\n", files)
    assert verdicts(found) == ["contradicted", "confirmed", "plausible"]
    assert [each.schedule for each in found.claims] == ["b.csv", "a.csv", None]
    assert [each.file for each in found.unused] == ["notes.txt"]


def test_a_file_that_cannot_be_read_contradicts_nothing(audit):
    found = audit("instance,value\ntwo-jobs,13\n", {"two-jobs.json": "{"})
    assert verdicts(found) == ["unsupported"]
    assert found.claims[0].remarks == ("The file two-jobs.json was not used.",)
    assert found.unused[0].reason.startswith("line 1")


def test_a_size_or_a_metric_that_is_not_the_instances_gives_no_verdict(audit):
    table = "instance,size,makespan\ntwo-jobs,8x8,9\nroketsan-week3,,9\ntwo-jobs,2x3,9\n"
    assert verdicts(audit(table)) == ["unknown", "unknown", "impossible"]


def test_a_column_of_something_else_is_asked_about(audit):
    table = "instance,A,Zeit\nozguven-p1-11,193,12\n"
    with pytest.raises(InputError, match="add --ignore 'Zeit'"):
        audit(table)
    assert verdicts(audit(table, ignore="Zeit")) == ["plausible"]


def test_a_count_beside_the_objective_is_not_impossible(audit):
    assert verdicts(audit(",MILP,\ninstance,Rows,Cmax\nozguven-p1-11,150,193\n")) == ["plausible"]
    with pytest.raises(InputError, match="add --ignore 'Rows'"):
        audit("instance,Rows,Cmax\nozguven-p1-11,150,193\n")


def test_a_mark_of_thousands_is_told_by_the_instance(audit):
    table = "instance;value\nroketsan-week3;78.875\nroketsan-week3;78,875\nozguven-p1-11;193.125\n"
    assert [each.value for each in audit(table).claims] == [78875, 78875, 193.125]


def test_a_name_that_papers_use_for_several_is_asked_about(audit):
    flags = (
        "--suite jobshop or --suite hurink/edata or --suite hurink/rdata or --suite hurink/vdata"
    )
    with pytest.raises(InputError, match=f"claims.csv: line 2: 'la21' may mean .* {flags}$"):
        audit("instance,value\nla21,1046\n")


def test_a_heading_or_a_section_names_the_set(audit, mirror):
    found = audit("instance,edata,vdata\nla01,609,570\n")
    assert [c.recognised_as for c in found.claims] == ["hurink/edata-la01", "hurink/vdata-la01"]
    found = audit("instance,value\nrdata\nla01,570\nedata\nla01,570\n")
    assert verdicts(found) == ["plausible", "impossible"]


@pytest.mark.parametrize("jobs", [4, 17], ids=["graphs", "chains"])
def test_a_size_may_count_graphs_or_their_chains(audit, mirror, jobs):
    table = f"Instance,n,m,HGA\nDAFJS02,{jobs},5,200\nDAFJS01,9,5,200\n"
    assert verdicts(audit(table)) == ["impossible", "unknown"]


def test_names_from_papers_on_job_shops_and_open_shops(audit, mirror):
    found = audit("instance,value\ntai_5x5_2,262\nGP10-01,1093\n")
    assert [c.recognised_as for c in found.claims] == ["open-shop/osp-12", "open-shop/osp-131"]
    found = audit("instance,jobshop\nLawrence 21,1046\n")
    assert found.claims[0].recognised_as == "jobshop/la21"


def test_five_of_kacems_shops_are_not_taken_for_our_four(audit, mirror):
    assert verdicts(audit("instance,value\nKacem4,7\nKacem5,11\n")) == ["unknown", "unknown"]
    assert "ours has 10 jobs on 7" in audit("instance,value\nKacem2,7\n").claims[0].explanation
    ten_by_ten = best_certificate(shopbench.read_instance("kacem/kacem3")).path.read_bytes()
    found = audit("instance,value\nKacem 10x10,7\nKacem 15x10,11\n", {"kacem4.json": ten_by_ten})
    assert verdicts(found) == ["confirmed", "plausible"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({f"{number}.csv": "" for number in range(10_001)}, "too many files"),
        ({"a/" * 101 + "b.csv": OF_12}, "too many folders within each other"),
        ({"inner.zip": "no zip"}, "inner.zip: not a zip"),
        ({"paper.pdf": "%PDF-"}, "no file in it that could be a schedule"),
    ],
    ids=["many", "deep", "damaged", "empty"],
)
def test_a_zip_past_the_limits_is_refused(files, message, audit):
    with pytest.raises(InputError, match=f"schedules.zip: .*{message}"):
        audit("instance,value\ntwo-jobs,13\n", files)


def test_zips_within_zips_share_the_limits(audit, tmp_path, monkeypatch):
    table, files = "instance,value\ntwo-jobs,13\n", {"two-jobs.csv": OF_13 + "\n" * 2000}
    for _ in range(2):
        files = {"inner.zip": zipped(tmp_path / "inner.zip", files).read_bytes()}
    assert verdicts(audit(table, files)) == ["confirmed"]
    with pytest.raises(InputError, match="too many zips within each other"):
        audit(table, {"inner.zip": zipped(tmp_path / "inner.zip", files).read_bytes()})
    monkeypatch.setattr("shopbench.auditing.submitted.MAX_FILE_BYTES", 2000)
    with pytest.raises(InputError, match="too many bytes in the unpacked zip"):
        audit(table, files)


def test_users_text_stays_text_in_both_reports(audit, tmp_path):
    found = audit("instance,<b>A</b>\n<script>x</script>,1\n[a](b)|c,2\n", {"<img>.csv": "?"})
    found.write(page := tmp_path / "report.html")
    found.write(markdown := tmp_path / "report.md")
    for text in (page.read_text("utf-8"), markdown.read_text("utf-8")):
        assert "&lt;script&gt;x" in text
        assert not re.search("<(script|img|b)>", text)
    assert r"| \[a\](b)\|c |" in markdown.read_text("utf-8")


def test_the_five_papers_figures_give_the_known_errata(audit, mirror):
    printed = [
        (entry.name, figure)
        for suite in ("papers", "fattahi")
        for entry in find_suite(suite).entries
        for figure in entry.published
    ]
    schedules = {
        ("ozguven-p1-11", 193): "ozguven-p1-11.table7.csv",
        ("nourali2012-p1-1", 253): "nourali2012-p1-1.table4.csv",
        ("roketsan-week3", 78875): "roketsan-week3.table4.csv",
        ("roketsan-week3", 88850): "roketsan-week3.table9.csv",
        ("roketsan-week3", 77165): "roketsan-week3.table12.csv",
        ("roketsan-week3", 82110): "roketsan-week3.table13.csv",
        ("roketsan-week3", 83620): TABLE_10.name,
    }
    rows = [
        f"{name};{each.value};{'optimal' if each.claimed_optimal else ''};"
        + schedules.get((name, each.value), "")
        for name, each in printed
    ]
    files = {file.name: file.read_bytes() for file in (*PRINTED_SCHEDULES.iterdir(), TABLE_10)}
    found = audit("\n".join(["instance;value;status;file", *rows]), files)
    assert len(found.claims) == len(printed)
    assert not found.unused
    assert {(c.instance, c.value): c.verdict for c in found.claims if c.verdict != "plausible"} == {
        **dict.fromkeys(schedules, "confirmed"),
        ("roketsan-week3", 78875): "contradicted",
        ("roketsan-week3", 77165): "contradicted",
        ("roketsan-week3", 83620): "contradicted",
        ("roketsan-week1", 134026): "unsupported",
        ("lee2002-chain", 26): "impossible",  # it is for a precedence graph that is lost
        ("lee2002-chain", 28): "impossible",
    }
    by_value = {each.value: each for each in found.claims}
    assert "gives 78940" in by_value[78875].evidence
    assert "8 violations, the first at line" in by_value[77165].evidence
    false_optima = [c for c in found.claims if "calls it optimal" in c.explanation]
    assert [(each.instance, each.value) for each in false_optima] == [("mfjs04", 564)]


def test_the_manuals_example_runs_as_printed(run, tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    (cat, table), (command, shown) = re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |^```)", manual)
    save(tmp_path, table, cat.split()[1])
    shutil.copytree(PRINTED_SCHEDULES, tmp_path / PRINTED_SCHEDULES.relative_to(ROOT))
    monkeypatch.chdir(tmp_path)
    code, output, _ = run(*shlex.split(command)[1:])
    assert (code, output) == (1, shown)
    assert "contradicted" in (tmp_path / "report.html").read_text("utf-8")


def test_the_command_gives_json_and_fails_only_for_a_wrong_claim(run, tmp_path):
    table = save(tmp_path, "instance,value\nnobody's,1\nlee2002-free,22\n", "claims.md")
    code, output, _ = run("audit", table, "--json")
    claims = [(c["instance"], c["value"], c["verdict"]) for c in json.loads(output)["claims"]]
    assert (code, claims) == (0, [("nobody's", 1, "unknown"), ("lee2002-free", 22, "plausible")])
    assert "would replace the table" in run("audit", table, "-o", table)[2]


@pytest.mark.parametrize(
    ("claim", "verdict"), [(78940, "confirmed"), (78875, "contradicted"), (60, "impossible")]
)
def test_check_gives_a_claim_the_same_verdict(claim, verdict, run):
    schedule = PRINTED_SCHEDULES / "roketsan-week3.table4.csv"
    output = run("check", "papers/roketsan-week3", schedule, "--claim", claim, "--json")[1]
    assert json.loads(output)["claim"]["verdict"] == verdict


def test_check_finds_a_file_of_another_suite_and_does_not_guess(run, tmp_path):
    shutil.copy(PRINTED_SCHEDULES / "ozguven-p1-11.table7.csv", tmp_path)
    save(tmp_path, TWO_JOBS_CSV, "la21.csv")
    code, output, error = run("check", "brandimarte", tmp_path)
    assert code == 2
    assert re.search(r"table7.csv +ozguven-p1-11 +feasible +193", output)
    assert re.search(r"la21.csv +no instance", output)
    assert "'la21' may mean jobshop/la21 or hurink/edata-la21" in error
