"""A progress bar on standard error, and a clean Ctrl-C."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

INTERRUPTED = 130


@contextmanager
def progress_bar(if_stopped: str = "Nothing was written.") -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done. The bar shows only in a terminal."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False)
    task = bar.add_task("Preparing", total=None)
    finishing = False

    def report(share: float) -> None:
        nonlocal finishing
        finishing = share >= 1
        bar.update(task, description="Finishing" if finishing else "Running", total=1, completed=share)

    def stop(*_: object) -> None:
        if finishing:
            raise KeyboardInterrupt  # files may be half written, and are cleared up on the way out
        # The compiler and some imports swallow an exception raised inside them, so leave at once.
        console.show_cursor()
        os.write(2, f"\nStopped. {if_stopped}\n".encode())
        os._exit(INTERRUPTED)

    earlier = signal.signal(signal.SIGINT, stop)
    try:
        with bar:
            yield report
    except KeyboardInterrupt:
        print("Stopped. No file was left half written.", file=sys.stderr)
        sys.exit(INTERRUPTED)
    finally:
        signal.signal(signal.SIGINT, earlier)
