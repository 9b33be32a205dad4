"""A text file as a run of whole numbers, each of which remembers its line."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, chain, compress, groupby

from attrs import Factory, field, frozen

from shopbench.formats import Source, exact_number, in_range, whole_number
from shopbench.model import MAX_TIME
from shopbench.support import InputError, limits
from shopbench_plugins.readers.instances.parts import Times, add_time

_COMMENT = re.compile(r"(#|//|%|\+\+\+).*")
_END_OF_JOB = re.compile(r"(?m)(?<=\s)-1[ \t]+-1[ \t]*$")
_STARTS_WITH_NUMBER = re.compile(r"^[^\S\n]*[+-]?\d+([.,]\d*)?(?!\S)", re.MULTILINE)
_WORD_SHAPE = bytes(32 if byte <= 32 else 120 for byte in range(256))  # a space or an x
_LINES_AT_ONCE = 500
_AVERAGE = 2  # the index of the one number that may be fractional


@frozen
class Stream:
    """The numbers of a file.

    Attributes:
        values: All of them, the header's too. A fractional third is replaced by 0.
        starts: The index of the first value on each line that has any.
        lines: Those lines' numbers.
        lengths: The values as times: the same, or multiplied by ``--scale``.
    """

    values: Sequence[int]
    starts: Sequence[int]
    lines: Sequence[int]
    lengths: Sequence[int] = field(default=Factory(lambda self: self.values, takes_self=True))

    def line(self, index: int) -> Sequence[int]:
        """The values on one of the lines that have any. Line 0 is the header."""
        return self.values[self.start(index) : self.start(index + 1)]

    def start(self, index: int) -> int:
        return self.starts[index] if index < len(self.starts) else len(self.values)

    def place(self, position: int) -> str:
        return f"line {self.lines[bisect_right(self.starts, position) - 1]}"

    def error(self, cause: str, position: int) -> InputError:
        return InputError(cause, self.place(position))

    def ends(self, missing: str) -> InputError:
        return self.error(f"the file ends {missing}", len(self.values))

    def count(self, position: int, what: str) -> int:
        """A number of the header: how many machines, jobs, operations or nodes there are."""
        if position >= len(self.values):
            raise self.ends(f"before the number of {what}")
        count = self.values[position]
        limit = limits.MAX_MACHINES if what == "machines" else limits.MAX_OPERATIONS
        limits.enforce(count, limit, f"{what} in the header", self.place(position))
        if count == 0:
            raise self.error(f"the header gives 0 {what}; expected 1 or more", position)
        return count

    def skip_operations(self, position: int, count: int, owner: str) -> list[int]:
        """Where each of ``count`` operations starts, and then where the last one ends.

        An operation is a number of machines, and as many pairs of a machine and a time.
        """
        values, end = self.values, len(self.values)
        positions = [position]
        for _ in range(count):
            if position < end and values[position] == 0:
                cause = f"no machine can do operation {len(positions)} of {owner}"
                raise self.error(cause, position)
            if position >= end or (position := position + 1 + 2 * values[position]) > end:
                raise self.ends(f"in operation {len(positions)} of {count} of {owner}")
            positions.append(position)
        return positions

    def times(self, position: int) -> Times:
        """The operation that starts at a position."""
        count = self.values[position]
        pairs = list(self.values[position + 1 : position + 1 + 2 * count])
        if self.lengths is not self.values:
            pairs[1::2] = self.lengths[position + 2 : position + 2 + 2 * count : 2]
        try:
            return times_of(pairs)
        except InputError as error:
            raise self.error(error.cause, position) from None


def times_of(pairs: Sequence[int]) -> Times:
    """The times in a list of machine, time, machine, time and so on."""
    times: dict[int, int] = {}
    for index in range(0, len(pairs), 2):
        add_time(times, pairs[index], pairs[index + 1])
    return times


def stream_of(source: Source) -> Stream:
    """The numbers of a file that says that it has a format of numbers. Use it through ``once``."""
    if source.workbook is not None:
        raise InputError(f"this is a workbook, so its format is not {source.hints.format!r}")
    lines, texts = content_lines(source.text)
    if source.hints.scale:
        return _scaled(lines, texts, source.hints.scale)
    try:
        return read_stream(lines, texts)
    except InputError as error:
        _require_one_shop(lines, texts)
        way_out = ", or for an .fjs file add --scale 2 or 10" if "fractional" in error.cause else ""
        raise InputError(error.cause + way_out, error.place) from None


def _require_one_shop(lines: Sequence[int], texts: Sequence[str]) -> None:
    """Words may part several shops: each a count of jobs, and then that many lines."""
    runs = groupby(zip(lines, texts, strict=True), key=lambda each: each[1][0].isdigit())
    blocks = [list(run) for is_numbers, run in runs if is_numbers]
    firsts = [each[0][0] for each in blocks if each[0][1].split()[0] == str(len(each) - 1)]
    if len(firsts) > 1:
        cause = f"the file holds several instances ({len(firsts)}), and the second begins here"
        raise InputError(f"{cause}; save the one that you mean on its own", f"line {firsts[1]}")


def _scaled(lines: Sequence[int], texts: Sequence[str], scale: int) -> Stream:
    """Where a fraction is taken for a count or a machine, it is one that no file can have."""
    stream = read_stream(lines[:1], texts[:1])
    values, lengths, starts = [*stream.values], [*stream.values], [0]
    for line, text in zip(lines[1:], texts[1:], strict=True):
        starts.append(len(values))
        for word in text.split():
            number = exact_number(word, place := f"line {line}")
            if (time := number * scale) % 1:
                raise InputError(f"{word} × {scale} is not whole; choose another --scale", place)
            lengths.append(in_range(int(time), place))
            values.append(MAX_TIME if number % 1 else int(number))
    return Stream(values, starts, lines, lengths)


def numbers_of(source: Source) -> Stream | None:
    """The same, for a file that may be anything."""
    is_numbers = not source.is_json() and not source.hints.columns and has_numbers(source.text)
    return source.once(stream_of) if is_numbers else None


def has_numbers(text: str) -> bool:
    """Whether any line starts with a number that stands alone."""
    return _STARTS_WITH_NUMBER.search(text) is not None


def has_ended_jobs(source: Source) -> bool:
    """Whether lines end in ``-1 -1``, which says that each is one job."""
    return "-1" in source.text and _END_OF_JOB.search(source.text) is not None


def has_title(text: str) -> bool:
    """Whether anything but comments comes before the first such line."""
    header = _STARTS_WITH_NUMBER.search(text)
    return bool(_COMMENT.sub("", text[: header.start()] if header else text).strip())


def content_lines(text: str) -> tuple[list[int], list[str]]:
    """The numbers and the texts of the lines from the header on, without comments or empty ones."""
    header = _STARTS_WITH_NUMBER.search(text)
    if header is None:
        raise InputError("found no header; expected a line of numbers, such as '10 6'")
    body = _COMMENT.sub("", text[header.start() :])
    body = _END_OF_JOB.sub("", body) if "-1" in body else body
    words = body.encode(errors="replace").translate(_WORD_SHAPE).count(b" x")
    limits.enforce(max(words, body.count("\n")), limits.MAX_VALUES, "values")
    texts = list(map(str.strip, body.split("\n")))
    first = text.count("\n", 0, header.start()) + 1
    return list(compress(range(first, first + len(texts)), texts)), list(filter(None, texts))


def read_stream(lines: Sequence[int], texts: Sequence[str]) -> Stream:
    """The numbers on what ``content_lines`` gives."""
    header, place = texts[0].split(), f"line {lines[0]}"
    if len(header) > _AVERAGE:
        header[_AVERAGE] = _whole_or_zero(header[_AVERAGE], place)
    values = numbers_in(header, lines[0])
    limits.enforce(values[0], limits.MAX_OPERATIONS, "jobs or operations in the header", place)
    for start in range(1, len(texts), _LINES_AT_ONCE):
        part = slice(start, start + _LINES_AT_ONCE)
        values += _plain_numbers(" ".join(texts[part]).split()) or chain.from_iterable(
            map(numbers_in, map(str.split, texts[part]), lines[part])
        )
    starts = accumulate(map(len, map(str.split, texts[:-1])), initial=0)
    return Stream(values, list(starts), lines)


def numbers_in(words: Sequence[str], line: int) -> list[int]:
    """The numbers that the words of a line stand for."""
    place = f"line {line}"
    return _plain_numbers(words) or [in_range(whole_number(word, place), place) for word in words]


def _plain_numbers(words: Sequence[str]) -> list[int] | None:
    """The quick way, for words that are all digits and in range."""
    try:
        numbers = list(map(int, words)) if "".join(words).isdecimal() else None
    except ValueError:  # too many digits
        return None
    return numbers if numbers and max(numbers) <= MAX_TIME else None


def _whole_or_zero(word: str, place: str) -> str:
    number = exact_number(word, place, "," if "," in word else ".")
    return str(int(number)) if number == int(number) else "0"
