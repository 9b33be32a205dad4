"""Options and output that many commands have in common."""

import dataclasses
import functools
import inspect
import json
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any

import typer

INTERRUPTED = 130  # the exit code after Ctrl-C

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
PluginFiles = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plug-in from a file. Repeatable."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of files that are not Unicode, as in gbk."),
]
FrontMetrics = Annotated[
    str | None,
    typer.Option(
        "--front", metavar="METRIC,METRIC[,METRIC]", help="The metrics of a Pareto front."
    ),
]


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def with_options(
    command: Callable[..., None], without: Collection[str] = ()
) -> Callable[..., None]:
    """Offers each field of the command's ``options``, a dataclass, as a flag of its own."""
    parameters = dict(inspect.signature(command).parameters)
    group = parameters.pop("options").annotation
    fields = [each for each in dataclasses.fields(group) if each.name not in without]

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        given = {each.name: values.pop(each.name) for each in fields if each.name in values}
        command(options=group(**given), **values)

    keyword = inspect.Parameter.KEYWORD_ONLY
    every = [each.replace(kind=keyword) for each in parameters.values()]
    every += [
        inspect.Parameter(f.name, keyword, default=f.default, annotation=f.type) for f in fields
    ]
    vars(spread)["__signature__"] = inspect.Signature(every)
    spread.__annotations__ = {each.name: each.annotation for each in every}
    return spread
