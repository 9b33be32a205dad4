"""A first look at a workbook's parts, before any library parses them."""

import io
import re
import zipfile

from attrs import frozen

from shopbench.formats.numbers import UNCALCULATED
from shopbench.support.limits import MAX_ROWS, MAX_WORKBOOK_BYTES, enforce

_FORMULA = re.compile(rb"<c ([^>]*)><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>")
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_NOT_PLAIN = (
    re.compile(rb'<c[ >](?!r="[A-Z][12]?\d{1,5}")'),  # a cell beyond Z299999, or with no address
    re.compile(rb":c[ >]"),  # a cell that the other patterns would not see
    re.compile(rb"""t=["'][ed]["']"""),  # an error value, or a date as text
    re.compile(rb"<v>-?\d{16}"),  # a whole number that a float may not hold
    re.compile(rb"_x[0-9A-Fa-f]{4}_"),  # an escaped character
    re.compile(rb">(#[A-Z]|Err:)"),  # text that looks like an error value
    re.compile(rb"mergeCell "),
    re.compile(rb'<xf [^>]*numFmtId="1[4-7]"'),  # dates shown without a time
    re.compile(rb'formatCode="[^"hH]*[dD][^"hH]*"'),
)
# The built-in formats of East Asian dates and times, which openpyxl takes for numbers.
_EAST_ASIAN = re.compile(rb'(<xf [^>]*?numFmtId=)"(2[7-9]|3[0-6]|5[0-8])"')
_DATE, _TIME = b'"14"', b'"21"'
# Strict workbooks differ from the usual ones in the names of their XML namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


@frozen
class Survey:
    """What a workbook holds.

    Attributes:
        rows: In all sheets together.
        is_plain: Its cells are ordinary text and numbers, in a grid that fits in memory.
        data: The workbook, in the terms that openpyxl knows, and formulas without a value marked.
            Of an ods workbook, the part that has its cells.
    """

    rows: int
    is_plain: bool
    data: bytes = b""
    is_ods: bool = False


def survey(data: bytes) -> Survey:
    """Look through the workbook, and refuse it if it is past the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        enforce(size, MAX_WORKBOOK_BYTES, "bytes in the unpacked workbook")
        parts = {}
        for part in archive.infolist():
            with archive.open(part) as file:
                parts[part.filename] = content = file.read(part.file_size + 1)
            enforce(content.count(b"</row>") - 1, MAX_ROWS, "rows")
    if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        return Survey(0, is_plain=False, data=parts["content.xml"], is_ods=True)

    zero_is_a_stand_in = bool(_TO_BE_CALCULATED.search(parts.get("xl/workbook.xml", b"")))
    marked = {name: _marked(content, zero_is_a_stand_in) for name, content in parts.items()}
    usual = {name: _usual(name, content) for name, content in marked.items()}
    cells = [each for each in usual.values() if re.search(rb"sheetData|sst |styleSheet", each)]
    return Survey(
        rows=sum(content.count(b"</row>") for content in cells),
        is_plain=not any(pattern.search(each) for each in cells for pattern in _NOT_PLAIN),
        data=data if usual == parts else _zipped(usual),
    )


def _usual(name: str, content: bytes) -> bytes:
    """A part in the terms that openpyxl knows."""

    def western(style: re.Match[bytes]) -> bytes:
        if b'<numFmt numFmtId="%b"' % style[2] in content:  # the workbook's own
            return style[0]
        return style[1] + (_TIME if style[2] in (b"32", b"33") else _DATE)

    if name.endswith("styles.xml"):
        content = _EAST_ASIAN.sub(western, content)
    if name.endswith("sharedStrings.xml"):  # openpyxl drops this escape, unless it is in lower case
        content = content.replace(b"_x005F_", b"_x005f_")
    return _STRICT.sub(_USUAL, content)


def _marked(content: bytes, zero_is_a_stand_in: bool) -> bytes:
    """Libraries save a formula with no value, or with 0 and a request to calculate it."""

    def mark(cell: re.Match[bytes]) -> bytes:
        is_empty = not cell[2] and b't="str"' not in cell[1]
        if not is_empty and not (zero_is_a_stand_in and cell[2] == b"0"):
            return cell[0]
        attributes = re.sub(rb' ?\bt="\w+"', b"", cell[1])
        return b'<c %b t="e"><v>%b</v></c>' % (attributes, UNCALCULATED.encode())

    return _FORMULA.sub(mark, content) if b"<f" in content and b"sheetData" in content else content


def _zipped(parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()
