"""The files that come with a paper, in a folder or a zip. Nothing is unpacked to disk."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath

from attrs import define, frozen

from shopbench.formats.source import read_bytes
from shopbench.support.errors import InputError, naming_file
from shopbench.support.limits import (
    MAX_FILE_BYTES,
    MAX_FILES,
    MAX_NESTED_ZIPS,
    MAX_NESTING,
    enforce,
)

_NO_SCHEDULE = re.compile(
    r"(?i)(readme|licen[cs]e|copying|notice)(\..*)?|makefile|thumbs\.db|desktop\.ini|~\$.*|.*~"
    r"|.*\.(rst|pdf|docx?|html|svg|png|jpe?g|eps|fig|py|pyc|ipynb|sh|m|java|c|cpp|h|toml|fjs|bib)"
)
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError, OverflowError)
# The library unpacks other kinds of compression without a limit.
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


@frozen
class SubmittedFile:
    """``path`` is within the folder or the zip."""

    path: PurePosixPath
    read: Callable[[], bytes]


@define
class _Allowance:
    """What has been found so far. Zips within zips share the limits."""

    files: int = 0
    size: int = 0

    def take(self, files: int, size: int) -> None:
        self.files, self.size = self.files + files, self.size + size
        enforce(self.files, MAX_FILES, "files")
        enforce(self.size, MAX_FILE_BYTES, "bytes in the unpacked zip")


def submitted_files(path: Path, claims: Path) -> list[SubmittedFile]:
    """All that may be schedules: not the table of ``claims``, documents, pictures or programs."""
    allowance = _Allowance()
    found: list[SubmittedFile] = []
    with naming_file(path):
        if path.is_dir():
            for file in path.rglob("*"):
                name = PurePosixPath(file.relative_to(path).as_posix())
                if _may_be_schedule(name) and file.is_file() and not file.samefile(claims):
                    allowance.take(1, 0)
                    found += _opened(SubmittedFile(name, partial(read_bytes, file)), allowance)
        elif not path.exists():
            raise InputError("there is no such folder or zip")
        elif path.suffix.lower() == ".zip":
            found += _in_zip(read_bytes(path), PurePosixPath(), allowance, depth=1)
        else:
            found.append(SubmittedFile(PurePosixPath(path.name), partial(read_bytes, path)))
        if not found:
            raise InputError("there is no file in it that could be a schedule")
    return sorted(found, key=lambda file: file.path)


def _may_be_schedule(path: PurePosixPath) -> bool:
    is_hidden = any(part.startswith((".", "__MACOSX")) and part != ".." for part in path.parts)
    return not is_hidden and not _NO_SCHEDULE.fullmatch(path.name)


def _opened(file: SubmittedFile, allowance: _Allowance, depth: int = 0) -> Iterator[SubmittedFile]:
    if file.path.suffix.lower() == ".zip":
        yield from _in_zip(file.read(), file.path, allowance, depth + 1)
    else:
        yield file


def _in_zip(
    data: bytes, folder: PurePosixPath, allowance: _Allowance, depth: int
) -> Iterator[SubmittedFile]:
    place = str(folder) if folder.name else ""
    enforce(depth, MAX_NESTED_ZIPS, "zips within each other", place)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*_ZIP_FAULTS, ValueError) as error:
        raise InputError(f"not a zip, or a truncated or damaged one ({error})", place) from None
    members = [each for each in archive.infolist() if not each.filename.endswith("/")]
    allowance.take(len(members), sum(each.file_size for each in members))
    for member in members:
        path = folder / member.filename.replace("\\", "/").lstrip("/")
        enforce(len(path.parts), MAX_NESTING, "folders within each other", place)
        if not _may_be_schedule(path):
            continue
        if member.flag_bits & 1:
            raise InputError("it needs a password; unpack the zip, and give the folder", str(path))
        if member.compress_type not in _BOUNDED:
            cause = "its compression is not the usual one; unpack the zip, and give the folder"
            raise InputError(cause, str(path))
        file = SubmittedFile(path, partial(_unpacked, archive, member))
        yield from _opened(file, allowance, depth)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (*_ZIP_FAULTS, ValueError) as error:
        raise InputError(f"the zip is damaged ({error})", member.filename) from None
