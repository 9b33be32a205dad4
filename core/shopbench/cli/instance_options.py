"""How commands name an instance, and the flags that say how to read it."""

from dataclasses import dataclass
from typing import Annotated

import typer
from attrs import evolve

from shopbench.cli.shared import Encoding
from shopbench.formats import DateOrder, Hints, with_clock
from shopbench.model import as_any_objective
from shopbench.plugin import Registry
from shopbench.suites import Resolved, resolve_instance
from shopbench.support.errors import InputError

InstanceArgument = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="An instance file, or SUITE/NAME.")
]
InstanceFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        help="The instance's layout, if its content does not tell. See `shopbench formats`.",
    ),
]


@dataclass(frozen=True)
class InstanceOptions:
    format: InstanceFormat = None
    layout: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE.toml",
            help="Describes the instance's file or the schedule's. See `shopbench draft-layout`.",
        ),
    ] = None
    objective: Annotated[
        str | None,
        typer.Option(
            metavar="METRIC[=WEIGHT,...]",
            help="Another objective, as in tardy_jobs or makespan=1,tardy_jobs=10.",
        ),
    ] = None
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADER",
            help="The heading of a table's column, as in job=Lot. Repeatable.",
        ),
    ] = None
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="ROLE,ROLE,...",
            help="The columns in turn, where there is no usable header; - skips one.",
        ),
    ] = None
    origin: Annotated[
        str | None, typer.Option(metavar="DATE", help="What time 0 is, as in '2026-03-02 06:00'.")
    ] = None
    unit: Annotated[
        str | None,
        typer.Option("--unit", metavar="UNIT", help="What one unit of time is: s, min, 15min, h."),
    ] = None
    dates: Annotated[
        DateOrder | None, typer.Option(help="Whether 03/02/2026 has the day or the month first.")
    ] = None
    sheet: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND=NAME",
            help="What a workbook's sheet is, as in transport=Wege or ignore=Old.",
        ),
    ] = None
    priority: Annotated[
        str | None,
        typer.Option(
            metavar="PRIORITY=WEIGHT,...", help="The weight of each priority, as in A=5,B=1."
        ),
    ] = None
    vehicles: Annotated[
        int | None, typer.Option(metavar="N", help="How many vehicles a shop with a depot has.")
    ] = None
    scale: Annotated[
        int | None,
        typer.Option(metavar="K", help="Multiply an .fjs file's times, to make them whole."),
    ] = None
    encoding: Encoding = None

    def hints(self) -> Hints:
        return Hints(
            format=self.format,
            layout=self.layout,
            column=self.column,
            columns=self.columns,
            origin=self.origin,
            unit=self.unit,
            dates=self.dates,
            sheet=self.sheet,
            priority=self.priority,
            vehicles=self.vehicles,
            scale=self.scale,
            encoding=self.encoding,
        )

    def resolve(self, text: str, registry: Registry) -> Resolved:
        return self.adjust(resolve_instance(text, registry, hints=self.hints()))

    def adjust(self, resolved: Resolved) -> Resolved:
        """With the clock and the objective asked for. Another objective is another problem."""
        hints = self.hints()
        instance = with_clock(resolved.instance, hints.origin, hints.unit)
        try:
            objective = as_any_objective(self.objective or instance.objective)
            asked = evolve(instance, objective=objective) if self.objective else instance
        except InputError as error:
            raise InputError(error.cause, "--objective") from None
        notes = [n for n in resolved.notes if not (self.objective and "--objective" in n)]
        resolved = evolve(resolved, instance=instance, notes=tuple(notes))
        if objective == instance.objective:
            return resolved
        return evolve(resolved, instance=asked, suite=None, entry=None)
