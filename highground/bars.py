"""Progress bars at the foot of a terminal, drawn by rich. They vanish when the work is over."""

import atexit
import sys
import time
from datetime import timedelta
from functools import cache

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TextColumn
from rich.table import Column
from rich.text import Text


def can_be_drawn() -> bool:
    """Not on a terminal that cannot move its cursor, such as TERM=dumb."""
    return Console(file=sys.stderr).is_interactive


class Bar:
    def __init__(self, work: str) -> None:
        self._screen = _screen()
        self._task = self._screen.add_task(work, total=None, words="", news_at=time.monotonic())
        self._screen.start()

    def show(self, done: int, total: int | None, words: str) -> None:
        """Without a total, there is no telling how much is left."""
        now = time.monotonic()
        self._screen.update(self._task, completed=done, total=total, words=words, news_at=now)

    def close(self) -> None:
        """Takes the bars beneath it along: an error may have left their work unfinished."""
        if self._task not in self._screen.task_ids:
            return
        for task in self._screen.task_ids:
            if task >= self._task:
                self._screen.remove_task(task)
        if not self._screen.tasks:
            self._screen.stop()
            _screen.cache_clear()


class _Clock(ProgressColumn):
    """The time that is left. With no estimate, or when a slow step outlasts it, the time so far."""

    def render(self, task: Task) -> Text:
        left_s = (task.time_remaining or 0) - int(time.monotonic() - task.fields["news_at"])
        if left_s > 0:
            return Text(f"{timedelta(seconds=left_s)} left", "progress.remaining")
        return Text(str(timedelta(seconds=int(task.elapsed or 0))), "progress.elapsed")


@cache
def _screen() -> Progress:
    """While it is live, what goes to standard error is printed above the bars."""
    screen = Progress(
        TextColumn("  {task.description}", markup=False),
        BarColumn(bar_width=20),
        _Clock(table_column=Column(no_wrap=True)),
        TextColumn("{task.fields[words]}", markup=False),
        console=Console(file=sys.stderr, soft_wrap=True),
        refresh_per_second=4,
        transient=True,
        redirect_stdout=False,
    )
    atexit.register(screen.stop)  # or the cursor could stay hidden
    return screen
