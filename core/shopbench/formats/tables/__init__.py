"""Tables in delimited text and in workbooks, as people save them."""

from shopbench.formats.tables.body import read_table, table_under
from shopbench.formats.tables.columns import Columns, candidate_columns, folded, match_columns
from shopbench.formats.tables.search import Header, find_header, top_rows
from shopbench.formats.tables.sheets import Row, Sheet, hidden_sheets, sheets_of
from shopbench.formats.tables.table import Table

__all__ = [
    "Columns",
    "Header",
    "Row",
    "Sheet",
    "Table",
    "candidate_columns",
    "find_header",
    "folded",
    "hidden_sheets",
    "match_columns",
    "read_table",
    "sheets_of",
    "table_under",
    "top_rows",
]
