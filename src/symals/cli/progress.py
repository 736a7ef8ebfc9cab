"""The progress bar: on standard error, if that is a terminal."""

import os
import sys
import threading
from typing import Any, Self

# A run shorter than the first shows no progress. Then the clock runs, with or without news.
_QUIET_SECONDS, _TICK_SECONDS = 0.5, 0.2
_SHARE = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"
_COUNT = "{n}/{total} points|{bar:20}| {elapsed} {desc}"


class ProgressBar:
    def __init__(self, points: int | None = None, text: str = "reading") -> None:
        """It counts up to `points`, or else shows a share."""
        self._points, self._text, self._done = points, text, 0.0
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()

    def show(self, text: str, done: float = 0) -> None:
        self._text, self._done = text, done

    def _draw(self) -> None:
        if self._closed.wait(_QUIET_SECONDS):
            return
        from tqdm import tqdm

        layout = _SHARE if self._points is None else _COUNT
        settings: dict[str, Any] = {
            "total": self._points or 1,
            "bar_format": layout,
            "leave": False,
        }
        # A terminal may say that it has no size, and tqdm would then draw nothing.
        columns, lines = os.get_terminal_size(sys.stderr.fileno())
        settings |= {"ncols": (columns or 80) - 1, "nrows": lines or 24}
        with tqdm(desc=self._text, initial=self._done, **settings) as bar:
            while not self._closed.wait(_TICK_SECONDS):
                bar.n = self._done
                bar.set_description_str(self._text)
