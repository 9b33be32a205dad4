"""An audit as text for the terminal, and as a report in Markdown or HTML."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from tabulate import tabulate

from shopbench.auditing.findings import Audit, Finding
from shopbench.support.escaping import markdown_text, terminal_text
from shopbench.support.installation import __version__

_NUMBERS = ("Claimed", "Lower bound", "Best known")
_WIDTH = 100
_BASIS = (
    f"Made by shopbench {__version__}. Each schedule that a verdict rests on was checked in this "
    "run. Lower bounds rest on the sources named."
)


def to_text(audit: Audit) -> str:
    header, rows = _table(audit)
    table = tabulate(
        [list(map(terminal_text, row)) for row in rows],
        headers=header,
        colalign=["right" if each in _NUMBERS else "left" for each in header],
        disable_numparse=True,
    )
    findings = [f"{_title(each)}. {each.explanation}" for each in _for_attention(audit)]
    unused = [f"Not used: {each.file}: {each.reason}." for each in audit.unused]
    paragraphs = ["\n".join(map(_wrapped, each)) for each in (findings, unused, audit.notes)]
    return "\n\n".join(filter(None, (table, *paragraphs, audit.summary)))


def to_markdown(audit: Audit) -> str:
    return "\n\n".join(_markdown_blocks(audit)) + "\n"


def to_html(audit: Audit) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: terminal_text(str(value)),
    )
    header, rows = _table(audit)
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        audit=audit,
        header=header,
        rows=zip(rows, audit.claims, strict=True),
        numbers=_NUMBERS,
        findings=[(_title(each), each) for each in _for_attention(audit)],
        basis=_BASIS,
    )


def _markdown_blocks(audit: Audit) -> Iterator[str]:
    yield f"# Audit of {markdown_text(audit.table)}"
    yield audit.summary
    if findings := _for_attention(audit):
        yield "## Findings"
        yield "\n".join(
            f"- **{markdown_text(_title(each))}.** {markdown_text(each.explanation)}"
            for each in findings
        )
    header, rows = _table(audit)
    lines = [[*header, "Evidence"], [*("--:" if e in _NUMBERS else "---" for e in header), "---"]]
    for row, finding in zip(rows, audit.claims, strict=True):
        lines.append(list(map(markdown_text, (*row, finding.explanation))))
    yield "## All claims"
    yield "\n".join(f"| {' | '.join(line)} |" for line in lines)
    if audit.unused:
        yield "## Files that were not used"
        yield "\n".join(f"- {markdown_text(f'{e.file}: {e.reason}.')}" for e in audit.unused)
    yield "## How to read this"
    meanings = [f"- **{verdict}**: {verdict.meaning}." for verdict in audit.counts]
    yield "\n".join(meanings)
    yield from map(markdown_text, (*audit.notes, _BASIS))


def _for_attention(audit: Audit) -> list[Finding]:
    """Wrong claims first."""
    findings = [each for each in audit.claims if each.needs_attention]
    return sorted(findings, key=lambda each: not each.verdict.is_wrong)


def _title(finding: Finding) -> str:
    who = f"{finding.instance}, {finding.method}" if finding.method else finding.instance
    return f"{who}: {finding.value} is {_PREDICATES.get(finding.verdict, finding.verdict)}"


_PREDICATES = {"record": "a record", "unknown": "for an unknown instance"}


def _table(audit: Audit) -> tuple[list[str], Sequence[Sequence[str]]]:
    """Without the columns that are empty throughout."""
    columns: dict[str, list[object]] = {
        "Instance": [each.instance for each in audit.claims],
        "Taken as": [each.recognised_as for each in audit.claims],
        "Method": [each.method or None for each in audit.claims],
        "Claimed": [each.value for each in audit.claims],
        "Lower bound": [each.lower_bound for each in audit.claims],
        "Best known": [each.best_known for each in audit.claims],
        "Verdict": [each.verdict for each in audit.claims],
    }
    shown = {name: its for name, its in columns.items() if any(c is not None for c in its)}
    rows = zip(*shown.values(), strict=True)
    return list(shown), [["" if cell is None else str(cell) for cell in row] for row in rows]


def _wrapped(text: str) -> str:
    return textwrap.fill(
        terminal_text(text),
        _WIDTH,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
