"""Finds the distribution and the commit that a solver came from."""

import json
import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import Distribution
from pathlib import Path

from shopbench.records import Origin


def origin_of(distribution: Distribution | None, file: Path | None = None) -> Origin:
    """The commit is the one that was installed, or else that of the file's checkout."""
    installed_from = distribution and distribution.read_text("direct_url.json")
    commit = json.loads(installed_from or "{}").get("vcs_info", {}).get("commit_id")
    commit = commit or (_checked_out(file) if file else "")
    if distribution is None:
        return Origin(commit=commit)
    return Origin(distribution.name, distribution.version, commit)


@cache
def _checked_out(file: Path) -> str:
    """Empty if git is absent or does not track the file."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(
            ["git", "--no-optional-locks", *arguments],
            cwd=file.parent,
            stderr=subprocess.DEVNULL,
            text=True,
        ).strip()

    with suppress(OSError, subprocess.CalledProcessError):
        git("ls-files", "--error-unmatch", file.name)
        is_dirty = git("status", "--porcelain", "--untracked-files=no", "--", ":/*.py")
        return git("rev-parse", "HEAD") + ("-dirty" if is_dirty else "")
    return ""
