"""The table of a schedule's columns is held to the class and to the schema."""

from attrs import fields

from shopbench import ScheduledOperation
from shopbench.formats import json_schema
from shopbench.model import COLUMNS


def test_the_table_has_every_field_of_a_row():
    optional = {each.name: each.default is None for each in fields(ScheduledOperation)}
    assert {each.name: each.is_optional for each in COLUMNS} == optional


def test_the_schema_has_every_column():
    [row] = (each for each in json_schema("solution")["$defs"].values() if "required" in each)
    assert row["properties"].keys() == {each.name for each in COLUMNS}
