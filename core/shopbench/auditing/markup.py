"""The cells of tables that were pasted from LaTeX or Markdown."""

import html
import re
from collections.abc import Iterator
from itertools import groupby

from shopbench.support.errors import InputError
from shopbench.support.limits import enforce

Line = tuple[int, list[str]]  # its number in the file, and its cells

_MOST_TABLES = 200
GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
OPTION = r"(?:\[[^\[\]]*+\])?"
TABULAR = re.compile(
    rf"\\begin\{{(?:(?:tabular\*|tabularx|tabulary)\}}\s*{GROUP}"
    rf"|(?:tabular|longtable|tblr|NiceTabular)\}})\s*{OPTION}\s*{GROUP}"
)
_TABULAR_END = re.compile(r"\\end\{(?:tabular[*xy]?|longtable|tblr|NiceTabular)\}")
_ROW_END = re.compile(rf"\\\\\*?{OPTION}|\\tabularnewline")
_STACKED = re.compile(
    rf"\\(?:makecell|shortstack|thead){OPTION}{GROUP}"
    r"|\\begin\{tabular\}\[[ctb]\]\{@\{\}[lcr]@\{\}\}[^&]*?\\end\{tabular\}"
)
_LAYOUT = re.compile(
    rf"\\(?:cmidrule{OPTION}(?:\(\w*\))?|cline|hhline|noalign|rule{OPTION}{GROUP}|label|caption"
    rf"|(?:row|cell|text)?color{OPTION}|cite[pt]?{OPTION}|footnote|tnote|[hv]?phantom|[hv]space\*?"
    rf"|multirow{OPTION}{GROUP}{OPTION}|rotatebox{OPTION}|begin|end)\s*{GROUP}"
    rf"|\\multirow{GROUP}\*|\\(?:addlinespace|toprule|midrule|bottomrule){OPTION}"
    rf"|\\footnotemark{OPTION}|\\(?:footref|tablefootnote|thanks|[a-z]*cite[a-z]*){GROUP}"
)
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{GROUP}")
_SYMBOLS = {"times": "×", "pm": "±", "ast": "*", "star": "*", "dagger": "†", "dag": "†"}
_SYMBOLS |= {"max": "max", "min": "min", "sigma": "σ", "Delta": "Δ", "infty": "∞"}  # noqa: RUF001
_SYMBOLS |= {"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "sim": "~", "approx": "≈"}
_RULE = re.compile(r"[\s|:+=-]*-[\s|:+=-]*")
_PIPE = re.compile(r"(?<!\\)\|")


def is_latex(text: str) -> bool:
    has_rows = any("&" in line and "\\\\" in line for line in text.splitlines())
    return has_rows or bool(TABULAR.search(text))


def latex_tables(text: str) -> Iterator[list[Line]]:
    """Each ``tabular``, or the whole text if only rows were pasted."""
    text = bare_latex(text)
    starts = [found.end() for found in TABULAR.finditer(text)]
    enforce(len(starts), _MOST_TABLES, "tables")
    for start in starts or [0]:
        end = _TABULAR_END.search(text, start)
        if starts and not end:
            place = f"line {text.count(chr(10), 0, start) + 1}"
            raise InputError("this table has no \\end; paste it whole", place)
        body = text[start : end.start() if end else None]
        yield list(_latex_rows(body, text.count("\n", 0, start) + 1))


def bare_latex(text: str) -> str:
    """Without comments, and with each cell on one row."""
    text = re.sub(r"(?<!\\)%.*", "", text.replace("\\\\%", "\\\\ %"))
    return _STACKED.sub(_on_one_row, text)


def _on_one_row(cell: re.Match[str]) -> str:
    inner = re.sub(r"\\begin\{tabular\}\[.\]\{@\{\}.@\{\}\}|\\end\{tabular\}", "", cell[0])
    return inner.replace("\\\\", " ")


def _latex_rows(body: str, line: int) -> Iterator[Line]:
    for row in _ROW_END.split(body):
        cells = []
        for cell in re.split(r"(?<!\\)&", row):
            spanning = _MULTICOLUMN.search(cell)
            cells.append(latex_text(_MULTICOLUMN.sub("", cell)))
            cells += [""] * (int(spanning[1]) - 1 if spanning else 0)
        if any(cells):
            yield line + row.rstrip().partition("&")[0].count("\n"), cells
        line += row.count("\n")


def latex_text(cell: str) -> str:
    text = _LAYOUT.sub("", cell).replace("~", " ")
    text = re.sub(r"\\textsuperscript", "^", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _SYMBOLS.get(found[1], ""), text)
    text = re.sub(r"\^(\{[^{}]*\}|.)", _footnote_mark, text)
    text = re.sub(r"\\[,;:! ]", " ", text)
    return " ".join(re.sub(r"\\[\"'`^]|[{}$\\]", "", text).split())


def _footnote_mark(raised: re.Match[str]) -> str:
    """A raised digit must not join the number before it, and a power of ten must not get lost."""
    if re.search(r"×\s*10$", raised.string[: raised.start()]):
        return raised[0]
    return "*" if "*" in raised[1] else ""


def is_markdown(text: str) -> bool:
    lines = [line.strip() for line in text.splitlines() if "|" in line]
    return any(map(_RULE.fullmatch, lines)) or sum(line.startswith("|") for line in lines) > 1


def markdown_tables(text: str) -> Iterator[list[Line]]:
    """Each run of lines with bars."""

    def is_row(numbered: tuple[int, str]) -> bool:
        return "|" in numbered[1] or numbered[1].startswith("+-")

    for is_table, run in groupby(enumerate(text.split("\n"), start=1), is_row):
        rows = [(number, line) for number, line in run if not _RULE.fullmatch(line)]
        if is_table and rows:
            yield [(number, _markdown_cells(line)) for number, line in rows]


def _markdown_cells(line: str) -> list[str]:
    return list(map(markdown_text, _PIPE.split(line.strip().removeprefix("|"))))


def markdown_text(cell: str) -> str:
    text = cell.strip()
    if text.count("$") > 1:
        text = latex_text(text)
    text = re.sub(r"<sup>([^<>]*)</sup>", _footnote_mark, text)
    text = re.sub(r"</?(?:b|i|u|em|strong|sub)>|`|\[\^\w+\]", "", re.sub("<br ?/?>", " ", text))
    text = re.sub(r"(?<![\w\\])(\*\*|__|\*|_)(?=\S)(.{1,200}?)(?<!\\)\1", r"\2", text)
    return html.unescape(re.sub(r"\\(\W|_)", r"\1", text))
