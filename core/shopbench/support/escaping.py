"""Keeps names from users' files as plain text in CSV, Markdown and the terminal."""

import re

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÜ/0]+[!?])|Err:\d+")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")
# Control characters, line separators, marks that reverse the direction of text, lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_MARKDOWN = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+-]|:(?=//)|(?<=www)\.")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def terminal_text(text: str) -> str:
    """One line in which control characters are spelled out, so that none acts."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def markdown_text(text: str) -> str:
    """One line that shows as it is, in a paragraph or in a cell of a table."""
    return _MARKDOWN.sub(r"\\\g<0>", terminal_text(text)).translate(_ENTITIES)


def csv_cell(value: object) -> object:
    """A cell for ``csv.writer``. Text that a spreadsheet would run gets a leading apostrophe."""
    if isinstance(value, str) and _is_formula(value):
        return f"'{value}"
    return value


def from_csv_cell(text: str) -> str:
    """The text that ``csv_cell`` was given."""
    return text[1:] if text.startswith("'") and _is_formula(text[1:]) else text


def _is_formula(text: str) -> bool:
    if SPREADSHEET_ERROR.fullmatch(text):
        return True
    return text.lstrip(" ").startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(text)
