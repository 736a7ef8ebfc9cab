"""The compiled set and index queries. Each has a definition in Python, in `sets` or `model`."""

import os
from functools import cache
from importlib import import_module
from typing import Any


@cache
def load() -> Any:
    """The extension module; None if it was not built, or if SYMALS_KERNEL is 0."""
    if os.environ.get("SYMALS_KERNEL") == "0":
        return None
    try:
        return import_module("symals.kernel.native")
    except ImportError:
        return None
