"""What goes to standard error: remarks, and a line of progress for a person who is kept waiting.

A background thread redraws the line. It is shown only on a terminal, and is erased before anything
else is printed.
"""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from symcub import progress

_SECONDS_BEFORE_PROGRESS = 1.5
_SECONDS_BETWEEN_REDRAWS = 0.2
_ERASE_LINE = "\r\x1b[K"

_screen_lock = threading.Lock()
_progress_has_ended = threading.Event()
_line_is_drawn = threading.Event()


def remark(text: str) -> None:
    """Print a warning, an error or a note, on one line."""
    end_progress()
    print("symcub:", *text.splitlines(), file=sys.stderr)


def end_progress() -> None:
    """Erase the line of progress, and draw it no more."""
    with _screen_lock:
        _progress_has_ended.set()
        if _line_is_drawn.is_set():
            _line_is_drawn.clear()
            _overwrite_line("")


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the progress of the library's long loops while the block runs."""
    status, start = "working", time.monotonic()

    def listen(task: str, done: int, count: int) -> None:
        nonlocal status
        status = f"{task}, {done} of {count}"

    def keep_drawing() -> None:
        while not _progress_has_ended.wait(_SECONDS_BETWEEN_REDRAWS):
            with _screen_lock:
                seconds = time.monotonic() - start
                if seconds > _SECONDS_BEFORE_PROGRESS and not _progress_has_ended.is_set():
                    _line_is_drawn.set()
                    _overwrite_line(f"{status} ({seconds:.0f} s)")

    _progress_has_ended.clear()
    is_terminal = sys.stderr.isatty()
    token = progress.listener.set(listen if is_terminal else None)
    if is_terminal:
        threading.Thread(target=keep_drawing, daemon=True).start()
    try:
        yield
    finally:
        end_progress()
        progress.listener.reset(token)


def _overwrite_line(text: str) -> None:
    print(_ERASE_LINE + text, end="", file=sys.stderr, flush=True)
