"""The compiled code: queries on sets, which Python defines too, and the annealers' moves."""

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
