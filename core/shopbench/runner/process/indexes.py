"""Tells uv where pip would look for packages, since uv does not read pip's settings."""

import ast
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

_PLACES = ("index-url", "extra-index-url", "find-links")
_SECTIONS = ("global", "install", ":env:")  # each overrides those before it


def index_options() -> list[str]:
    """pip passes over a folder that is not there, where uv would stop."""
    settings = _pip_settings()
    options = ["--index-strategy=unsafe-best-match"]  # the best version of any index, as in pip
    for name in _PLACES:
        places = map(_located, settings.get(name, "").split())
        options += [f"--{name}={place}" for place in places if place]
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    if certificates := settings.get("cert"):
        options.append(f"--cert={Path(certificates).resolve()}")
    return options


def _pip_settings() -> dict[str, str]:
    """Empty where there is no pip."""
    command = [sys.executable, "-m", "pip", "config", "list"]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    values = dict(line.split("=", 1) for line in printed.splitlines() if "=" in line)
    return {
        key.removeprefix(f"{section}."): ast.literal_eval(value)
        for section in _SECTIONS
        for key, value in values.items()
        if key.startswith(f"{section}.")
    }


def _located(place: str) -> str | None:
    address = urlparse(place)
    if address.scheme in ("http", "https"):
        return place
    path = Path(url2pathname(address.path) if address.scheme == "file" else place)
    return path.resolve().as_uri() if path.exists() else None
