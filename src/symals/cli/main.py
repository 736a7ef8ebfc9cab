"""The entry point: turns every expected failure into one line and an exit status."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from symals.batch.lifetime import show_warning
from symals.cli.parser import build_parser
from symals.errors import SymalsError

_REFUSED = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            status = _run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except MemoryError:
        return _fail("out of memory", _REFUSED)
    except (SymalsError, OSError) as error:
        if not isinstance(error, SymalsError):
            # The interpreter flushes once more at exit, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED if isinstance(error, BrokenPipeError) else _fail(error, _REFUSED)


def _run(arguments: Sequence[str] | None) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        args = build_parser(only=arguments).parse_args(arguments)
    except SystemExit:
        return 0  # --help and --version; errors are raised as ArgumentError.
    module = "approximate" if args.command in ("minimize", "fit") else args.command
    return int(import_module(f"symals.cli.{module}").run(args))


def _fail(message: object, status: int) -> int:
    with suppress(OSError):
        print(f"symals: {message}", file=sys.stderr)
    return status
