"""The command ``generate``."""

from pathlib import Path
from typing import Annotated

import typer

import shopbench
from shopbench.cli import AsJson, print_json
from shopbench.support import terminal_text


def generate(
    recipe: Annotated[
        str,
        typer.Argument(
            help="ozguven, nourali2012, nourali2014, balci, sd1, sd2, plain, every-feature, "
            "workshop, factory or cell."
        ),
    ],
    seed: Annotated[int, typer.Option(help="One seed always gives the same instance.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(help="Jobs (not in the nourali recipes or factory).")
    ] = None,
    machines: Annotated[
        int | None, typer.Option(help="Machines (not in the nourali recipes or balci).")
    ] = None,
    operations: Annotated[
        int | None, typer.Option(help="Operations in a schedule, in all (our own recipes).")
    ] = None,
    plans: Annotated[
        int | None, typer.Option(help="Plans for each job (ozguven, nourali recipes).")
    ] = None,
    alternatives: Annotated[
        int | None, typer.Option(help="Machines that can do an operation (not balci, factory).")
    ] = None,
    products: Annotated[
        int | None, typer.Option(help="Assembled products (nourali recipes).")
    ] = None,
    size: Annotated[str | None, typer.Option(help="small, medium or large (balci).")] = None,
    objective: Annotated[
        str | None, typer.Option(help="A metric or weights. Default: the recipe's own.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .json, .fjs or .xlsx. Default: print it."
        ),
    ] = None,
    as_json: AsJson = False,
    workers: Annotated[int | None, typer.Option(help="Workers (workshop, factory).")] = None,
    load: Annotated[
        int | None, typer.Option(help="The busiest work centre's load, in % (factory).")
    ] = None,
    changeovers: Annotated[
        int | None, typer.Option(help="The longest changeover (plain, factory).")
    ] = None,
    assembly: Annotated[
        int | None, typer.Option(help="Orders that are assembled, in % (factory).")
    ] = None,
    deadlines: Annotated[
        int | None, typer.Option(help="Orders that have a deadline, in % (factory).")
    ] = None,
    vehicles: Annotated[int | None, typer.Option(help="Vehicles, or 0 for none (cell).")] = None,
    blocking: Annotated[int | None, typer.Option(help="Blocking machines, in % (cell).")] = None,
    waits: Annotated[int | None, typer.Option(help="Operations with a wait, in % (cell).")] = None,
) -> None:
    """Make a random instance by one of the papers' recipes, or of any size."""
    from shopbench.formats import instance_to_json
    from shopbench_instances import generators

    options = {
        "jobs": jobs,
        "machines": machines,
        "operations": operations,
        "plans": plans,
        "alternatives": alternatives,
        "products": products,
        "size": size,
        "workers": workers,
        "load": load,
        "changeovers": changeovers,
        "assembly": assembly,
        "deadlines": deadlines,
        "vehicles": vehicles,
        "blocking": blocking,
        "waits": waits,
    }
    given = {name: value for name, value in options.items() if value is not None}
    instance = generators.generate(recipe, seed=seed, objective=objective, **given)
    if output is None:
        print(instance_to_json(instance), end="")
        return
    shopbench.write_instance(instance, output)
    fingerprint = shopbench.fingerprint(instance)
    if as_json:
        print_json({"name": instance.name, "fingerprint": fingerprint, "output": str(output)})
    else:
        print(terminal_text(f"Wrote {instance.name} to {output}"))
        print(f"fingerprint {fingerprint}")
