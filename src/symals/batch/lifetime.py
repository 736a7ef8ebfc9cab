"""How a process of our own behaves: it leaves Ctrl-C to its parent, and never outlives it."""

import gc
import os
import signal
import sys
import threading
import time
import warnings
from contextlib import suppress

from symals.sets.backends import skip_networkx

WORKER_DIED = (
    "the worker process died; if it ran out of memory, lower memory_limit (--memory-limit)"
)

_PR_SET_PDEATHSIG = 1
_WATCH_SECONDS = 0.2


def become_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = show_warning
    skip_networkx()
    # The search makes many short-lived objects and no cycles.
    gc.freeze()
    gc.set_threshold(100_000)
    if not _be_killed_with_parent() or os.getppid() != parent:
        # Under a tight limit on address space there may be no room for the thread.
        with suppress(RuntimeError):
            threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    os.write(2, f"symals: warning: {message}\n".encode(errors="backslashreplace"))


def _be_killed_with_parent() -> bool:
    """Linux can do this even during a compiled call, when no thread of ours would run."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            return bool(ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0)
    return False


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)
