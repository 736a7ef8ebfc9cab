"""The `symals` command as a process of its own."""

import gc
import sys


def run() -> int:
    # Imports and the search make many objects and hardly any cycles, so collections only cost time.
    gc.set_threshold(100_000)
    try:
        from symals.cli.main import main

        status = main()
    except KeyboardInterrupt:
        print("symals: interrupted", file=sys.stderr)
        return 130
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
