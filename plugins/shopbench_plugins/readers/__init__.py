"""Other people's file layouts, a module each."""

import shopbench


@shopbench.hookimpl
def shopbench_readers() -> list["shopbench.Reader"]:
    """Imported only now, since a command that reads our own JSON needs none of them."""
    from .instances import (
        assembly,
        blocks,
        dzn,
        fjs,
        fjs_variants,
        fjsplib,
        job_shop,
        kim,
        naderi,
        planner,
    )
    from .schedules import (
        chromosome,
        json_rows,
        lists,
        named_sequences,
        printed,
        sequences,
        start_matrix,
        table,
        variables,
    )

    # Where two are equally sure of a file and both fail, the earlier one's error is shown.
    instances = (assembly, fjsplib, fjs_variants, blocks, job_shop, naderi, fjs, kim, dzn, planner)
    schedules = (start_matrix, chromosome, variables, table, printed, json_rows, lists)
    modules = (*instances, named_sequences, *schedules, sequences)
    return [reader for module in modules for reader in module.READERS]
