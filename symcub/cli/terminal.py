"""Standard error: remarks, and a line of progress for a person who is kept waiting."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from symcub import progress

_PATIENCE, _TICK = 1.5, 0.2  # Seconds.
_CLEAR = "\r\x1b[K"

_lock = threading.Lock()
_finished = threading.Event()
_drawn = threading.Event()


def end_progress() -> None:
    """Take the line away for good, before anything else is printed."""
    with _lock:
        _finished.set()
        if _drawn.is_set():
            _drawn.clear()
            print(_CLEAR, end="", file=sys.stderr, flush=True)


def remark(text: str) -> None:
    end_progress()
    print("symcub:", *text.splitlines(), file=sys.stderr)


@contextmanager
def showing_progress() -> Iterator[None]:
    status, start = "working", time.monotonic()

    def listen(task: str, done: int, count: int) -> None:
        nonlocal status
        status = f"{task}, {done} of {count}"

    def draw() -> None:
        while not _finished.wait(_TICK):
            with _lock:
                if (waited := time.monotonic() - start) > _PATIENCE and not _finished.is_set():
                    _drawn.set()
                    print(f"{_CLEAR}{status} ({waited:.0f} s)", end="", file=sys.stderr, flush=True)

    _finished.clear()
    token = progress.listener.set(listen if sys.stderr.isatty() else None)
    if sys.stderr.isatty():
        threading.Thread(target=draw, daemon=True).start()
    try:
        yield
    finally:
        end_progress()
        progress.listener.reset(token)
