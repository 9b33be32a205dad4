"""Turns a file, however it was saved, into clean text or a workbook."""

import codecs
import gc
import io
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import evolve, field, frozen

from shopbench.formats.code_pages import guess_code_page
from shopbench.formats.hints import Hints
from shopbench.formats.json_text import line_at, parse_json
from shopbench.model import Instance
from shopbench.support.errors import InputError, naming_file
from shopbench.support.limits import MAX_FILE_BYTES, enforce

if TYPE_CHECKING:
    from shopbench.formats.tables.sheets import Sheet

T = TypeVar("T")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's mark, with which it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ZIP = b"PK\x03\x04"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook; save it as plain .xlsx or CSV",
    b"\x1f\x8b": "a compressed file; unpack it first",
    b"%PDF-": "a PDF; save its table as CSV",
}
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")  # of a terminal
_CODE_FENCE = re.compile(r"(\s*)```\w*(\n.*\n)```\s*", re.DOTALL)
_JSON_START = re.compile(r'(\s*//.*\n)*\s*(\{|\[\s*([\[\]{"\d-]|\Z))')
_JSON_LINES = re.compile(r"(\{[^\n]*\}[ \t]*\n\s*)++\{[^\n]*\}")
_LOG_START = re.compile(r"\s*\[(\d+[-:/]\d|[\d. ]+s?\] *\w)")  # a time stamp in brackets


@frozen(eq=False)
class Source:
    """A file, decoded once for all readers: ``text`` whose lines end in ``\\n``, or a ``workbook``.

    Attributes:
        name, suffix: The file's name without its ending, and the ending in lower case.
        hints: What the user said about it.
        sheets: Those that a layout made of the file, with its routings first.
    """

    text: str = ""
    workbook: bytes | None = None
    notes: tuple[str, ...] = ()
    name: str = ""
    suffix: str = ""
    hints: Hints = field(factory=Hints)
    _instance: Instance | None = None
    sheets: tuple["Sheet", ...] = ()
    _known: dict[object, Any] = field(factory=dict, init=False, repr=False)

    @property
    def instance(self) -> Instance:
        """The instance that a schedule's file is for."""
        if self._instance is None:
            raise AttributeError("only a schedule's source has an instance")
        return self._instance

    @property
    def data(self) -> Any:
        """The parsed JSON. Lines that each hold an object give a list."""
        return self.once(_parsed)

    def is_json(self) -> bool:
        return self.once(_looks_like_json)

    def once(self, work: Callable[["Source"], T]) -> T:
        """``work(self)``, done only once however many readers ask. So is its refusal."""
        if work not in self._known:
            try:
                self._known[work] = work(self)
            except InputError as error:
                self._known[work] = error
        result: T = self._known[work]
        if isinstance(result, InputError):
            raise result
        return result


def _looks_like_json(source: Source) -> bool:
    return bool(_JSON_START.match(source.text)) and not _LOG_START.match(source.text)


def _parsed(source: Source) -> Any:
    if _JSON_LINES.fullmatch(text := source.text.strip()):
        return parse_json("[" + re.sub(r"}(?=[ \t]*\n)", "},", text) + "]")
    return parse_json(source.text)


@contextmanager
def reading(path: str | PathLike[str]) -> Iterator[None]:
    """Surrounds the reading of a file. Errors name the file, and the cycle collector rests.

    Readers make many objects and no cycles, so collecting would double their time for nothing.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        with naming_file(path):
            yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def naming_place(place: str) -> Iterator[None]:
    """Gives this place to an input error that has none."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.place or place, error.file) from None


@contextmanager
def naming_code_page(source: Source) -> Iterator[None]:
    """A refusal says so if the file was read in a code page, since that may be its cause."""
    try:
        yield
    except InputError as error:
        place = ": ".join(filter(None, (*source.notes, error.place)))
        raise InputError(error.cause, place, error.file) from None


def read_source(
    path: str | PathLike[str],
    names: Iterable[str] = (),
    headings: Iterable[str] = (),
    *,
    encoding: str | None = None,
    content: bytes | None = None,
) -> Source:
    """Read a file. ``encoding`` is its code page, if it is not Unicode.

    With its ``content`` given, the file is not opened.
    ``names`` and ``headings`` have no effect. Programs for earlier releases pass them.
    """
    with naming_file(path):
        source = decode(read_bytes(path) if content is None else content, encoding)
        return evolve(source, name=Path(path).stem, suffix=Path(path).suffix.lower())


def read_bytes(path: str | PathLike[str]) -> bytes:
    """A file's content, unless it is past the limit."""
    with naming_file(path):
        enforce(Path(path).stat().st_size, MAX_FILE_BYTES, "bytes in the file")
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        enforce(len(data), MAX_FILE_BYTES, "bytes in the file")  # a pipe has no size beforehand
        return data


def decode(data: bytes, encoding: str | None = None) -> Source:
    """What ``read_source`` makes of a file with these bytes."""
    if (data := _unzipped(data)).startswith(_ZIP):
        return Source(workbook=data)
    for signature, kind in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}")

    marked = _marked_encoding(data)
    notes = []
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or b"\0" in data or (not encoding and _is_mostly_utf8(data)):
            raise _undecodable(error, error.encoding) from None
        page = encoding or guess_code_page(data) or "utf-8"
        try:
            text = data.decode(page)
        except UnicodeDecodeError as second:
            raise _undecodable(second, page) from None
        notes.append(f"not UTF-8, so read as code page {page} (--encoding names another)")
    return Source(_tidy(text), notes=tuple(notes))


def _unzipped(data: bytes) -> bytes:
    """The one file in an archive. Anything else stays as it is: a workbook has several."""
    if not data.startswith(_ZIP):
        return data
    import zipfile

    # The reader of workbooks says what is wrong with a damaged one.
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError):
        archive = zipfile.ZipFile(io.BytesIO(data))
        files = [each for each in archive.infolist() if not each.is_dir()]
        if len(files) == 1 and not files[0].filename.endswith(".xml"):
            enforce(files[0].file_size, MAX_FILE_BYTES, "bytes in the unpacked file")
            with archive.open(files[0]) as file:
                return file.read(files[0].file_size + 1)
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]  # unmarked UTF-16 shows by every other byte being 0
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with a few stray bytes, which any code page would garble."""
    valid = data.decode(errors="ignore")
    stray = len(data) - len(valid.encode())
    return len(valid) - len(valid.encode("ascii", errors="ignore")) >= stray


def _undecodable(error: UnicodeDecodeError, encoding: str) -> InputError:
    before = error.object[: error.start].decode(encoding, errors="replace")
    cause = f"byte 0x{error.object[error.start]:02X} is not {encoding.upper()} text"
    why = "perhaps truncated" if error.end == len(error.object) else "binary or in mixed encodings"
    return InputError(
        f"{cause}: the file is {why}; save it as UTF-8, or name its code page with --encoding",
        line_at(before, len(before)),
    )


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if "\0" in text:
        raise InputError("a NUL character: this is not a text file", line_at(text, text.find("\0")))
    if fenced := _CODE_FENCE.fullmatch(text):
        text = fenced[1] + fenced[2]
    return unicodedata.normalize("NFC", _COLOUR.sub("", text) if "\x1b" in text else text)
