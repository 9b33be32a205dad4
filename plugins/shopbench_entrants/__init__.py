"""The league's entrants, a file each. Nothing here installs or imports another project."""

from pathlib import Path

import shopbench


@shopbench.hookimpl
def shopbench_entrants() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.toml"))
