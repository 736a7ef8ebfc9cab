"""Input files: their bytes are read in the command, and parsed in its child."""

from argparse import Namespace
from typing import NamedTuple

from symals.api.reading import parse
from symals.formats.hints import Hints
from symals.formats.text import read_bytes, source_name
from symals.model.circuit import Circuit
from symals.solving.collapse import CollapseLimits


class InputFile(NamedTuple):
    data: bytes
    source: str
    file_format: str | None
    bounds: CollapseLimits
    hints: Hints

    @classmethod
    def read(cls, path: str, args: Namespace, reading: tuple[CollapseLimits, Hints]) -> "InputFile":
        return cls(read_bytes(path), source_name(path), args.input_format, *reading)

    def circuit(self) -> Circuit:
        return parse(self.data, self.source, self.file_format, self.bounds, self.hints)
