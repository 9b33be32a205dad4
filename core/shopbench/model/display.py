"""How the model shows at a prompt and in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

_ROWS_SHOWN = 20


def counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def html_table(
    caption: str, header: Sequence[str], rows: Iterable[Sequence[object]], total: int
) -> str:
    """The first of ``total`` rows. Every cell is text, never markup."""

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (escape("" if cell is None else str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = [line("td", row) for row in islice(rows, _ROWS_SHOWN)]
    more = f"<p>… and {total - len(body):,} more</p>" if total > len(body) else ""
    table = (
        f'<table class="tex2jax_ignore">{line("th", header)}{"".join(body)}</table>' if body else ""
    )
    return f"<p><b>{escape(caption)}</b></p>{table}{more}"
