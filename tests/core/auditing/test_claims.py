"""Tables as papers print them, and the names in them. No instance is loaded here."""

import openpyxl
import pytest

from shopbench import InputError
from shopbench.auditing.claims import read_claims
from shopbench.suites import all_suites, find_suite
from shopbench.suites.printed import PrintedNames
from tests.instance_files import save

LATEX = r"""
\begin{table}[t] \caption{Results, 10\% longer runs} % mk03 & 1 \\
\begin{tabular}{@{}l c r r r r r@{}} \toprule
\multirow{2}{*}{Instance} & \multirow{2}{*}{$n \times m$} & LB &
  \multicolumn{2}{c}{GA~\cite{x2008}} & \multicolumn{2}{c}{\textbf{Ours}} \\
\cmidrule(lr){4-5} \cmidrule(lr){6-7}
 & & & $C_{\max}$ & \makecell{CPU\\(s)} & $C_{\max}$ & Gap (\%) \\ \midrule
Mk01 & $10 \times 6$ & 36 & 41$^{2}$ & 1.2 & \textbf{40}$^*$ & 0.0 \\[2pt]
\rowcolor{gray!10} Mk02 & $10 \times 6$ & 24 & -- & -- & \textcolor{red}{26} & 0.0 \\ \midrule
Average & & & 41 & 1.2 & 33 & 0.0 \\ \bottomrule
\end{tabular} \end{table}
"""
MARKDOWN = """
Some words | with a bar.

| Instance | Size | GA | Ours | Time (s) |
|:--|--|--:|--:|--:|
| `Mk01` | 10×6 | 41<sup>2</sup> | **40**\\* | 3 |
| Mk02 | 10×6 | – | _26_ | 4 |
"""
SAME_TABLE = {
    "latex": LATEX,
    "latex rows": "Instance & GA & Ours \\\\ \\hline\nMk01 & 41 & 40* \\\\\nMk02 & & 26",
    "markdown": MARKDOWN,
    "commas": "Table 3\n\nInstance,BKS,GA,Ours\nMk01,40,41,40*\nMk02,26,n/a,26\n",
    "semicolons": "No.;Instance;GA;Ours;Gap %\n1;Mk01;41,0;40*;0,5\n2;Mk02;;26 (1,2);0,0\n",
    "tabs": "\tGA\tOurs\nMk01\t41 ± 0.5\t40*\nMk02\t-\t26\n",
    "names last": "GA,Ours,Instance\n41,40*,Mk01\n,26,Mk02\n",
    "spaces": "Instance GA Ours\nMk01 41 40*\nMk02 - 26\n",
    "a row a method": "instance,method,makespan\nMk01,GA,41\n,Ours,40*\nMk02,Ours,26\n",
    "side by side": "Instance,GA,Ours,Instance,GA,Ours\nMk01,41,40*,Mk02,,26\n",
    "one under another": "Instance,GA,Ours\nMk01,41,40*\n\nInstance,Ours,CPU\nMk02,26,3\n",
}


@pytest.fixture(scope="module")
def names():
    return PrintedNames()


def cells(path, names, **choices):
    claims = read_claims(path, names, **choices).claims
    return [(each.name, each.method.partition(" ")[0], *each.value.readings) for each in claims]


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_every_spelling_of_a_table_gives_the_same_claims(kind, names, tmp_path):
    path = save(tmp_path, SAME_TABLE[kind])
    assert cells(path, names) == [("Mk01", "GA", 41), ("Mk01", "Ours", 40), ("Mk02", "Ours", 26)]
    assert [c.value.is_starred for c in read_claims(path, names).claims] == [False, True, False]


def test_a_workbook_with_merged_headings_and_a_sheet_of_settings(names, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Instance", "GA", None], [None, "Best", "Mean"], ["mk01", 40, 40.125]):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    settings = book.create_sheet("Settings")
    settings.append(["Parameter", "Value"])
    settings.append(["population", 100])
    book.save(path := tmp_path / "claims.xlsx")
    found = read_claims(path, names)
    read = [(each.method, *each.value.readings) for each in found.claims]
    assert read == [("GA Best", 40), ("GA Mean", 40.125)]
    assert found.passed_over == ["the table at sheet 'Settings', row 1"]


def test_a_table_needs_no_header_and_its_first_name_may_be_unknown(names, tmp_path):
    path = save(tmp_path, "ours7,12\nmk01,40\n")
    assert cells(path, names) == [("ours7", "", 12), ("mk01", "", 40)]


def test_best_known_values_are_claims_only_where_there_are_no_others(names, tmp_path):
    assert cells(save(tmp_path, "instance,LB,UB\nmk01,36,40\n"), names) == [("mk01", "", 40)]


def test_columns_can_be_chosen_or_left_out(names, tmp_path):
    path = save(tmp_path, SAME_TABLE["commas"])
    assert cells(path, names, methods=["bks"]) == [("Mk01", "BKS", 40), ("Mk02", "BKS", 26)]
    assert cells(path, names, ignore=["Ours"]) == [("Mk01", "GA", 41)]
    with pytest.raises(InputError, match="no column is headed 'Our'; did you mean 'Ours'"):
        cells(path, names, methods=["Our"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,A\nmk01,-40\n", "negative"),
        ("instance,A\nmfjs10,1,196\n", "line 2: this row has more cells"),
        ("instance & A \\\\\nmk01 & $4 \\times 10^1$ \\\\\n", "no claims.*is not one number"),
        ("instance,time\nmk01,3\n", "found no claims.*'time'; --method"),
        ("method,mk01,mk02\nGA,40,26\n", "turn the table"),
        ("\\begin{tabular}{lr}\nmk01 & 40 \\\\\n", "line 1: this table has no"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, message, names, tmp_path):
    with pytest.raises(InputError, match=message):
        read_claims(save(tmp_path, text), names)


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("MK 10", "brandimarte/mk10"),
        ("mk1.fjs", "brandimarte/mk01"),
        ("Brandimarte3", "brandimarte/mk03"),
        ("SFJS2", "fattahi/sfjs02"),
        ("Fattahi 14", "fattahi/mfjs04"),
        ("Kacem 10×10", "kacem/kacem3"),
        ("la21 (rdata)", "hurink/rdata-la21"),
        ("v-mt10", "hurink/vdata-ft10"),
        ("HurinkEdata4", "hurink/edata-la01"),
        ("Tai 01", "jobshop/ta01"),
        ("DP 7a", "dauzere/07a"),
        ("mt10 xx", "barnes/mt10xx"),
        ("EX11", "vehicles/ex11"),
        ("la01 (no-wait)", "no-wait/la01"),
        ("workers@1/behnke1", "workers/behnke1"),
        ("Özgüven P1-11", "papers/ozguven-p1-11"),
    ],
)
def test_a_printed_name_means_one_instance(printed, meant, names):
    meanings = names.meanings(printed)
    assert list(map(str, meanings)) == [meant]
    assert names.is_settled(meanings, printed)


@pytest.mark.parametrize(
    ("chosen", "printed", "context", "meant"),
    [
        ("jobshop", "la21", [], "jobshop/la21"),
        ("jobshop", "la21", ["rdata"], "hurink/rdata-la21"),
        ("hurink/vdata", "la21", [], "hurink/vdata-la21"),
        ("hurink/vdata", "mk01", [], "brandimarte/mk01"),
        ("kacem", "10x7", [], "kacem/kacem2"),
        ("workers", "MK01", ["Brandimarte"], "workers/brandimarte1"),
        ("workers", "mfjs01", [], "workers/fattahi11"),
        ("vehicles", "mk08", [], ""),  # it has only mk08-x2, and the original is another problem
    ],
)
def test_a_chosen_suite_settles_a_name(chosen, printed, context, meant):
    meanings = PrintedNames([chosen]).meanings(printed, context)
    assert "".join(map(str, meanings)) == meant


def test_a_name_that_only_a_variant_has_is_not_settled(names):
    meanings = names.meanings("ChambersBarnes3")
    assert list(map(str, meanings)) == ["workers/chambersbarnes3"]
    assert not names.is_settled(meanings, "ChambersBarnes3")


def test_every_instance_is_found_by_its_full_name_and_no_bare_name_means_a_copy(names):
    for suite in {each.name: find_suite(each.name) for each in all_suites()}.values():
        for entry in suite.entries:
            [place] = names.meanings(f"{suite.name}/{entry.name}")
            assert place.entry.fingerprint == entry.fingerprint
            meanings = names.meanings(entry.name)
            if names.is_settled(meanings, entry.name):
                assert meanings[0].suite.name != "league"


def tabular(value, name="Mk01"):
    rows = rf"Instance & Ours \\ {name} & {value} \\"
    return "\\begin{tabular}{lr}\n" + rows + "\n\\end{tabular}\n"


def floating(*parts, kind="table"):
    return f"\\begin{{{kind}}}{''.join(parts)}\\end{{{kind}}}\n"


def piped(value, name="Mk01"):
    return f"\n\n|Instance|Ours|\n|-|-|\n|{name}|{value}|\n\n"


RESULTS, TIMES = r"\caption{Results}", r"\caption{\textbf{CPU} time (s)}"
WITH_ANOTHER_MEASURE = {
    "captions above": floating(RESULTS, tabular(40)) + floating(TIMES, tabular(38)),
    "captions below": floating(tabular(38), TIMES) + floating(tabular(40), RESULTS),
    "in one float": floating(tabular(40), RESULTS, tabular(38), TIMES),
    "no caption": floating(TIMES, tabular(38)) + tabular(40),
    "subtables": floating(
        floating(tabular(38), TIMES, kind="subtable"), tabular(40), RESULTS, kind="table*"
    ),
    "title lines": f"Table 1: Results{piped(40)}Table 2: Maximal machine workload{piped(38)}",
    "title lines below": f"{piped(38)}Table 1: Workload{piped(40)}Table 2: Results",
    "headings": f"## Run times\n### Small{piped(38)}## Results{piped(40)}",
    "a column": "Instance,Objective,Ours\nMk01,Makespan,40\nMk01,Max workload,38\nMk01,f3,38\n",
    "a spanning cell": "What,Instance,Ours\nTime,Mk02,38\n,Mk01,38\nCmax,Mk01,40\n",
    "rows of their own": "Instance,Ours\nMakespan,\nMk01,40\nCPU time (s),\nSmall,\nMk01,38\n",
    "an indented row": "Instance,GA,Ours\n,CPU time,\nMk01,38,38\n,Makespan,\nMk01,,40\n",
    "beside an objective": "Instance,Type,Ours\nMk01,W_M,36\nMk01,f2,38\nMk01,Cmax,40\n",
    "the first row": "Instance,Ours\nCPU time (s),\nMk01,38\nMakespan,\nMk01,40\n",
}


@pytest.mark.parametrize("kind", WITH_ANOTHER_MEASURE)
def test_values_under_the_name_of_another_measure_are_only_listed(kind, names, tmp_path):
    found = read_claims(save(tmp_path, WITH_ANOTHER_MEASURE[kind]), names)
    assert [each.value.readings for each in found.claims] == [(40,)]
    assert any(each.startswith("the values under") for each in found.passed_over)


def test_a_sheets_name_may_name_another_measure(names, tmp_path):
    book = openpyxl.Workbook()
    for title, value in (("Makespan", 40), ("CPU time", 35), ("Max workload", 36)):
        sheet = book.create_sheet(title)
        sheet.append(["Instance", "GA"])
        sheet.append(["Mk01", value])
    book.save(path := tmp_path / "claims.xlsx")
    assert cells(path, names) == [("Mk01", "GA", 40)]


@pytest.mark.parametrize(
    "title", ["Results with a time limit of 60 s", "Results of LB-GA", "Maximum completion time"]
)
def test_a_title_about_the_runs_names_no_measure(title, names, tmp_path):
    assert cells(save(tmp_path, title + piped(40)), names) == [("Mk01", "Ours", 40)]


def test_a_title_with_two_measures_is_asked_about_unless_each_has_columns(names, tmp_path):
    title = "Table 2: Makespan and CPU time"
    path = save(tmp_path, f"Table 1{piped(41)}{title}{piped(40)}")
    with pytest.raises(InputError, match=f"--method '{title}' to audit them, or --ignore"):
        cells(path, names)
    assert [value for *_, value in cells(path, names, methods=[title])] == [41, 40]
    assert [value for *_, value in cells(path, names, ignore=["Table 2"])] == [41]
    path = save(tmp_path, f"{title}\nInstance,Ours,CPU\nMk01,40,3\n")
    assert cells(path, names) == [("Mk01", "Ours", 40)]


@pytest.mark.parametrize("cell", ["39/41.2", "2.216×10^3", "2x6", "<41", "[36, 42]"])
def test_an_unreadable_cell_costs_only_itself(cell, names, tmp_path):
    found = read_claims(save(tmp_path, f'instance,A\nmk01,40\nmk02,"{cell}"\n'), names)
    assert [each.name for each in found.claims] == ["mk01"]
    assert found.passed_over == [f"line 3, column 'A' ({cell!r} is not one number)"]


@pytest.mark.parametrize("cell", [r"40\footnotemark[3]", r"40\tablefootnote{3}", "40 [3]", "²40"])
def test_a_footnote_is_no_part_of_a_value(cell, names, tmp_path):
    assert cells(save(tmp_path, tabular(cell)), names) == [("Mk01", "Ours", 40)]


def test_a_second_row_under_one_name_is_listed(names, tmp_path):
    table = tabular("40 \\\\\n & 39", name=r"\multirow{2}{*}{Mk01}")
    assert read_claims(save(tmp_path, table), names).passed_over == ["line 3 (no name)"]


def test_a_methods_name_may_hold_the_word_for_a_measure(names, tmp_path):
    methods = ["TS", "Time-aware GA", "LB-GA", "T-DQN"]
    others = ["Time-TS", "LB-CP", "CPU-TIME", "T-avg", "Gen.", "Evals", "NFE", "SR", "CT", "Impr."]
    table = f"Instance,{','.join(methods + others)}\nMk01{',39' * len(methods + others)}\n"
    assert [each.method for each in read_claims(save(tmp_path, table), names).claims] == methods
