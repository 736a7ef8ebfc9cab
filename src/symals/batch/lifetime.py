"""How a process of our own behaves: it leaves Ctrl-C to its parent, and never outlives it."""

import gc
import os
import signal
import threading
import time
import warnings
from contextlib import suppress

from symals.processes import death_pact
from symals.sets.backends import skip_networkx

WORKER_DIED = (
    "the worker process died; if it ran out of memory, lower memory_limit (--memory-limit)"
)

_WATCH_SECONDS = 0.2


def become_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = show_warning
    skip_networkx()
    # The search makes many short-lived objects and no cycles.
    gc.freeze()
    gc.set_threshold(100_000)
    be_killed_with_parent = death_pact()
    if not be_killed_with_parent() or os.getppid() != parent:
        # Under a tight limit on address space there may be no room for the thread.
        with suppress(RuntimeError):
            threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    os.write(2, f"symals: warning: {message}\n".encode(errors="backslashreplace"))


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)
