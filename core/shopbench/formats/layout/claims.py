"""The objective that a described schedule states."""

from shopbench.formats.layout.description import Layout, compiled
from shopbench.formats.layout.paths import values_at
from shopbench.formats.numbers import whole_number
from shopbench.formats.source import Source
from shopbench.support.errors import InputError, naming_file


def stated_objective(layout: Layout, source: Source) -> int | None:
    """At a path in JSON, or else in the last line that a pattern matches."""
    if layout.claim is None:
        return None
    if any(part.path is not None for part in layout.parts):
        found = values_at(layout.claim, source)
    else:
        with naming_file(layout.file):
            pattern = compiled(layout.claim, "claim")
            if pattern.groups != 1:
                raise InputError(r"expected one group, as in 'Makespan: (\S+)'", "claim")
        matches = enumerate(map(pattern.search, source.text.split("\n")), start=1)
        found = [(f"line {at}", match[1]) for at, match in matches if match]
    if not found:
        raise InputError(f"the claim of {layout.file} matches nothing here")
    place, value = found[-1]
    return whole_number(value, place, layout.decimal)
