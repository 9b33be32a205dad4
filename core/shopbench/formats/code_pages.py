"""The code pages in which Windows saves text, since such a file does not say which it is in."""

from collections.abc import Iterable
from contextlib import suppress

CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp874",
    "cp932",
    "cp949",
    "gb18030",
    "big5hkscs",
    "koi8_r",
)


def guess_code_page(data: bytes) -> str | None:
    """None if the bytes are no text."""
    import chardet

    return chardet.detect(data, include_encodings=CODE_PAGES, compat_names=False)["encoding"]


def spellings(names: Iterable[str]) -> dict[bytes, str]:
    """The names that are not ASCII, by their bytes in each code page."""
    found = {}
    for name in (each for each in names if not each.isascii()):
        for page in CODE_PAGES:
            with suppress(UnicodeEncodeError):
                found[name.encode(page)] = name
    return found
