"""What a child process needs so as not to outlive its parent."""

import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache

_PR_SET_PDEATHSIG = 1


@cache
def _prctl() -> Callable[[int, int], int] | None:
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            return ctypes.CDLL(None).prctl
    return None


def death_pact() -> Callable[[], bool]:
    """A call for the child, which says whether Linux will now kill it with its parent.

    That works even during a compiled call. Whatever it needs is loaded here, before any fork.
    """
    prctl = _prctl()
    return lambda: prctl is not None and prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0
