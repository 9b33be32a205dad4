"""The built-in suites, their certificates, and the command ``generate``."""

from typing import TYPE_CHECKING

import shopbench

if TYPE_CHECKING:
    from shopbench.suites import Certificate


@shopbench.hookimpl
def shopbench_suites() -> list["shopbench.Suite"]:
    from shopbench_instances.manifest import built_in_suites

    return list(built_in_suites())


@shopbench.hookimpl
def shopbench_certificates() -> list["Certificate"]:
    from shopbench.suites import certificates_in
    from shopbench_instances.manifest import CERTIFICATES, built_in_suites

    return certificates_in(CERTIFICATES, built_in_suites())


@shopbench.hookimpl
def shopbench_commands() -> list[shopbench.Command]:
    from shopbench_instances.commands import generate
    from shopbench_instances.hunt import hunt

    return [shopbench.Command("generate", generate), shopbench.Command("hunt", hunt)]
