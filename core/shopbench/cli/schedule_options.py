"""The flags of every command that reads an instance and a schedule."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

from shopbench.cli.instance_options import InstanceOptions
from shopbench.formats import IGNORE, Decoding, Hints
from shopbench.formats.schedules import Among, Base, Numbering, Schedule, Scope, read_schedule
from shopbench.plugin import Registry
from shopbench.suites import Resolved

_HELP = "{} are counted from 0, from 1, or go by the instance's names."

JobBase = Annotated[Base | None, typer.Option(help=_HELP.format("Jobs"))]
PlanBase = Annotated[Base | None, typer.Option(help=_HELP.format("Plans"))]
OperationBase = Annotated[Base | None, typer.Option(help=_HELP.format("Operations"))]
MachineBase = Annotated[Base | None, typer.Option(help=_HELP.format("Machines"))]
OperationScope = Annotated[
    Scope | None, typer.Option(help="Operations are counted within the job or across the instance.")
]


@dataclass(frozen=True)
class ScheduleOptions(InstanceOptions):
    """``--columns`` is the schedule's. ``--column`` is for whichever file has the heading."""

    schedule_format: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="The schedule's layout, if it is in doubt.")
    ] = None
    decode: Annotated[
        Decoding | None, typer.Option(help="How a chromosome's operations go onto their machines.")
    ] = None
    instance_column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=HEADER", help="--column, for the instance alone."),
    ] = None
    instance_columns: Annotated[
        str | None, typer.Option(metavar="ROLE,ROLE,...", help="--columns, for the instance.")
    ] = None
    job_base: JobBase = None
    plan_base: PlanBase = None
    operation_base: OperationBase = None
    operation_scope: OperationScope = None
    machine_base: MachineBase = None
    machine_scope: Annotated[
        Among | None, typer.Option(help="Machines are counted in the shop or among the options.")
    ] = None
    worker_base: Annotated[Base | None, typer.Option(help=_HELP.format("Workers"))] = None
    as_is: Annotated[
        bool,
        typer.Option("--as-is", help="Judge even what was not understood, or not wholly read."),
    ] = False
    vehicle_base: Annotated[Base | None, typer.Option(help=_HELP.format("Vehicles"))] = None

    def hints(self) -> Hints:
        """The instance's."""
        hints = evolve(super().hints(), columns=self.instance_columns, as_is=self.as_is)
        if self.instance_column:
            ignored = [(role, heading) for role, heading in hints.column if role == IGNORE]
            shared = frozenset(heading for _, heading in ignored)
            return evolve(hints, column=[*self.instance_column, *ignored], shared=shared)
        return evolve(hints, shared=frozenset(heading for _, heading in hints.column))

    def without_schedule(self) -> InstanceOptions:
        return InstanceOptions(**{f.name: getattr(self, f.name) for f in fields(InstanceOptions)})

    def schedule_hints(self, shared: Iterable[str] = ()) -> Hints:
        """``shared`` has the instance's headings."""
        return evolve(
            super().hints(),
            format=self.schedule_format,
            shared=self.hints().shared & {*shared},
            decode=self.decode,
            as_is=self.as_is,
        )

    def numbering(self) -> Numbering:
        return Numbering(
            job=self.job_base,
            plan=self.plan_base,
            operation=self.operation_base,
            operation_scope=self.operation_scope,
            machine=self.machine_base,
            machine_scope=self.machine_scope,
            worker=self.worker_base,
            vehicle=self.vehicle_base,
        )

    def read(self, file: Path, resolved: Resolved, registry: Registry) -> Schedule:
        hints, numbering = self.schedule_hints(resolved.headings), self.numbering()
        return read_schedule(file, resolved.instance, numbering, hints=hints, registry=registry)
