"""Shows on standard error how a batch is going: a bar, or lines if it goes to a log."""

import html
import sys
from collections import Counter
from typing import Any, Self

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from shopbench.records import Record, Status
from shopbench.support.escaping import terminal_text

_LINES_IN_A_LOG = 10
_FAULTS_TOLD_PER_SOLVER = 3
_FAILED = (Status.NO_SOLUTION, Status.INVALID, Status.ERROR)


class BatchProgress:
    """The observer that ``shopbench run`` uses."""

    def __init__(self) -> None:
        self.done = self.total = 0
        self._faults: Counter[str] = Counter()
        console = Console(stderr=True)
        self._in_notebook = console.is_jupyter
        self._display: Any = None
        self._bar = Progress(
            TextColumn("runs"),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TimeRemainingColumn(),
            TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
            disable=console.is_jupyter or not console.is_interactive,
        )
        self._row = self._bar.add_task("preparing the solvers")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def tell(self, message: str) -> None:
        sys.stderr.write(f"{terminal_text(message)}\n")  # in one piece, since any slot may tell

    def begin(self, done: int, total: int) -> None:
        self.done, self.total = done, total
        stored = f" ({done} of {total} are already stored)" if done else ""
        self.tell(f"runs to do: {total - done}{stored}")
        self._bar.update(self._row, completed=done, total=total)
        if self._in_notebook:  # a plain element, since rich's own bar would need widgets
            from IPython.display import display

            self._display = display(self._as_html(""), raw=True, display_id=True)
        elif not self._bar.disable:
            self._bar.start()

    def finish_run(self, record: Record) -> None:
        self.done += 1
        what = f"{record.label} on {record.instance}"
        self._bar.update(self._row, completed=self.done, description=terminal_text(what))
        if record.status in _FAILED:
            self._tell_fault(record.label, f"{what}: {record.status}: {record.message}")
        if self._display:
            self._display.update(self._as_html(what), raw=True)
        elif self._bar.disable and self._step(self.done) > self._step(self.done - 1):
            self.tell(f"{self.done}/{self.total} runs done")

    def _as_html(self, what: str) -> dict[str, str]:
        text = f"{self.done}/{self.total} runs {terminal_text(what)}"
        bar = f'<progress value="{self.done}" max="{self.total}"></progress>'
        return {"text/plain": text, "text/html": f"{bar} {html.escape(text)}"}

    def _tell_fault(self, label: str, message: str) -> None:
        self._faults[label] += 1
        if self._faults[label] <= _FAULTS_TOLD_PER_SOLVER:
            self.tell(message)
        elif self._faults[label] == _FAULTS_TOLD_PER_SOLVER + 1:
            self.tell(f"{label}: more runs failed; their records say why")

    def _step(self, done: int) -> int:
        return done * _LINES_IN_A_LOG // self.total
