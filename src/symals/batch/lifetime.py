"""How a process of our own behaves: it leaves Ctrl-C to its parent, and never outlives it."""

import multiprocessing
import os
import signal
import threading
import warnings
from contextlib import suppress

from symals.sets.backends import skip_networkx

WORKER_DIED = (
    "the worker process died; if it ran out of memory, lower memory_limit (--memory-limit)"
)


def become_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = show_warning
    skip_networkx()
    # Under a tight limit on address space there may be no room for the thread.
    with suppress(RuntimeError):
        threading.Thread(target=_end_with_parent, daemon=True).start()


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    os.write(2, f"symals: warning: {message}\n".encode(errors="backslashreplace"))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
