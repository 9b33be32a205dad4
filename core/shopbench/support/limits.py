"""How large an input may be. Each limit is tested before the work that it guards against."""

from shopbench.support.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_WORKBOOK_BYTES = 100_000_000
MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 100_000
MAX_ROWS = 1_000_000
MAX_VALUES = 10_000_000
MAX_NESTING = 100
MAX_PLANS = 1_000
MAX_FILES = 10_000
MAX_NESTED_ZIPS = 3
MAX_CLAIM_CELLS = 200_000


def enforce(count: int, limit: int, what: str, place: str = "") -> None:
    """Refuse a ``count`` of ``what`` that is above the limit."""
    if count > limit:
        raise too_many(count, limit, what, place)


def too_many(count: int, limit: int, what: str, place: str = "") -> InputError:
    return InputError(f"too many {what}: {count:,} is above the limit of {limit:,}", place)
