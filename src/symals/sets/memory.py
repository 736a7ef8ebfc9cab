"""How much memory sets may take, and what happens when they want more."""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from symals.errors import ResourceError

DEFAULT_LIMIT = 1 << 30

# dd has no exception class for it, only these words.
_SIGNS_OF_EXHAUSTION = (
    "`NULL` pointer",
    "out of memory",
    "failed to add var",
    "failed to create var",
    "failed to init",
    "Failed to reorder",
)

_P = ParamSpec("_P")
_T = TypeVar("_T")


def usable_memory(requested: int | None) -> int:
    """The bytes that sets may take: the request or the default, within what the system grants.

    CUDD ends the process when `malloc` fails, so its own limit has to be met first. Half is
    left for the interpreter and for CUDD's overshoot while it resizes tables.
    """
    granted = [_address_space_left()]
    if requested is None:
        granted += _physical_memory(), _container_memory()
    return min([requested or DEFAULT_LIMIT, *(size // 2 for size in granted if size is not None)])


def _address_space_left() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    caps = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    caps = [cap for cap in caps if cap != resource.RLIM_INFINITY]
    if not caps:
        return None
    used = (_first_number("/proc/self/statm") or 0) * resource.getpagesize()
    return max(min(caps) - used, 1 << 22)


def _physical_memory() -> int | None:
    with suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return None


@cache
def _container_memory() -> int | None:
    return _first_number("/sys/fs/cgroup/memory.max") or _first_number(
        "/sys/fs/cgroup/memory/memory.limit_in_bytes"
    )


def _first_number(path: str) -> int | None:
    with suppress(OSError, ValueError, IndexError), open(path, "rb") as file:
        return int(file.read().split()[0])
    return None


def is_exhaustion(error: BaseException) -> bool:
    """Whether `error` is how a backend says that it ran out of memory."""
    if type(error) in (ValueError, RuntimeError):
        return any(sign in str(error) for sign in _SIGNS_OF_EXHAUSTION)
    return isinstance(error, MemoryError)


def guarded(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Report exhaustion as `ResourceError`, and let no traceback keep BDD nodes alive.

    A kept traceback would hold the memory, and if it ended in a reference cycle, `dd` would
    free the manager before its nodes and print an assertion.
    """

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        try:
            return function(*args, **kwargs)
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)
            if not is_exhaustion(error):
                raise
        raise ResourceError(
            "the circuit's BDDs or truth tables do not fit in memory; raise memory_limit "
            "(--memory-limit), or split the circuit and take a few outputs at a time"
        )

    return call
