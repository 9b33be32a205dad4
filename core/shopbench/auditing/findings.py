"""What an audit found."""

from collections import Counter
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import asdict, frozen

from shopbench.auditing.verdicts import Verdict
from shopbench.model import counted, html_table
from shopbench.support.errors import InputError
from shopbench.support.files import write_atomically


@frozen(kw_only=True)
class Finding:
    """One claim with its verdict.

    Attributes:
        instance: The name as the table prints it.
        recognised_as: ``SUITE/NAME``, or None.
        schedule: The file that the verdict rests on, or None.
        remarks: What else a referee should know, which changes no verdict.
        place: Where in the table the claim is.
    """

    instance: str
    method: str
    value: float
    verdict: Verdict
    evidence: str
    recognised_as: str | None = None
    lower_bound: int | None = None
    best_known: int | None = None
    schedule: str | None = None
    remarks: tuple[str, ...] = ()
    place: str = ""

    @property
    def explanation(self) -> str:
        """The evidence with its file, and the remarks."""
        evidence = f"{self.schedule}: {self.evidence}" if self.schedule else self.evidence
        return " ".join((evidence, *self.remarks))

    @property
    def needs_attention(self) -> bool:
        return bool(self.remarks) or self.verdict not in (Verdict.CONFIRMED, Verdict.PLAUSIBLE)


@frozen
class Unused:
    """A submitted file that stands for no claim."""

    file: str
    reason: str


@frozen(kw_only=True, repr=False)
class Audit:
    """The ``claims`` in the table's order, the ``unused`` files, and ``notes`` on reading."""

    table: str
    claims: Sequence[Finding]
    unused: Sequence[Unused] = ()
    notes: Sequence[str] = ()

    @property
    def ok(self) -> bool:
        """Whether no claim is impossible or contradicted."""
        return not any(each.verdict.is_wrong for each in self.claims)

    @property
    def counts(self) -> dict[Verdict, int]:
        found = Counter(each.verdict for each in self.claims)
        return {verdict: found[verdict] for verdict in Verdict if found[verdict]}

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in self.counts.items())
        unused = f" {counted(len(self.unused), 'file')} not used." if self.unused else ""
        return f"{counted(len(self.claims), 'claim')}: {counts}.{unused}"

    def to_data(self) -> dict[str, Any]:
        """Plain data, for JSON."""
        return {"ok": self.ok, "counts": self.counts, **asdict(self)}

    def write(self, path: str | PathLike[str]) -> None:
        """Write the report, as Markdown or HTML by the file's ending."""
        from shopbench.auditing.report import to_html, to_markdown

        require_report_name(path)
        is_markdown = Path(path).suffix.lower() == ".md"
        write_atomically(path, to_markdown(self) if is_markdown else to_html(self))

    def __repr__(self) -> str:
        return f"<Audit of {self.summary.rstrip('.')}>"

    def _repr_html_(self) -> str:
        rows = [(c.instance, c.method, c.value, c.verdict, c.explanation) for c in self.claims]
        header = ("instance", "method", "value", "verdict", "evidence")
        return html_table(self.summary, header, rows, len(rows))


def require_report_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".md", ".html", ".htm"):
        raise InputError("a report's name ends in .md or .html", file=path)
