"""Preprocess and parse a project."""

import os
import shlex
from pathlib import Path
from typing import Any, TypeAlias

from pyslang import Diags
from pyslang.driver import Driver

from symals.errors import FormatError
from symals.formats.verilog.design import SLANG_FLAGS, Place
from symals.formats.verilog.source.project import Project

Node: TypeAlias = Any
"""A node or a token of slang's syntax tree."""

_TRANSLATE_OFF = [
    f"--translate-off-format={tool},{word}_off,{word}_on"
    for tool in ("synopsys", "synthesis", "pragma", "cadence", "xilinx")
    for word in ("translate", "synthesis")
]


def parsed_by_slang(path: Path, *flags: str) -> Driver:
    driver = Driver()
    driver.addStandardArgs()
    driver.parseCommandLine(shlex.join(["slang", *SLANG_FLAGS, *flags, str(path)]))
    driver.processOptions()
    driver.parseAllSources()
    return driver


class Parsed:
    def __init__(self, project: Project, *, has_old_keywords: bool) -> None:
        self.source, self._files = project.source, project.files
        self._driver = parsed_by_slang(
            project.root(has_old_keywords=has_old_keywords), *_TRANSLATE_OFF
        )
        self._texts, engine = self._driver.sourceManager, self._driver.diagEngine
        (tree,) = self._driver.syntaxTrees
        self.root: Node = tree.root
        severities = ((k, engine.getSeverity(k.code, k.location)) for k in tree.diagnostics)
        self.faults = [k for k, severity in severities if severity.name in ("Error", "Fatal")]

    def place(self, location: Any) -> Place:
        """Of what comes from a macro, that is where the macro is used."""
        texts = self._texts
        location = texts.getFullyExpandedLoc(location)
        name = os.path.basename(texts.getFileName(location))
        if name not in self._files:
            return Place(self.source, None)
        return Place(self._files[name], texts.getLineNumber(location))

    def place_of(self, node: Node) -> Place:
        return self.place(node.sourceRange.start)

    def is_in_main_file(self, node: Node) -> bool:
        """Or in a file that it includes."""
        texts = self._texts
        location = texts.getFullyExpandedLoc(node.sourceRange.start)
        while texts.isIncludedFileLoc(location):
            if self.place(location).file == self.source:
                return True
            location = texts.getFullyExpandedLoc(texts.getIncludedFrom(location.buffer))
        return False

    def included(self) -> set[str]:
        texts = self._texts
        return {os.path.basename(texts.getRawFileName(k)) for k in texts.getAllBuffers()}

    def error(self) -> FormatError:
        fault = self.faults[0]
        return self.place(fault.location).error(self._driver.diagEngine.formatMessage(fault))


def parse_project(project: Project) -> Parsed:
    parsed = _with_includes(project, has_old_keywords=False)
    if parsed.faults:
        old = _with_includes(project, has_old_keywords=True)
        if old.faults:
            # The reading with fewer faults was the right one.
            raise min(parsed, old, key=lambda reading: len(reading.faults)).error()
        parsed = old
    project.warn_of_rivals(parsed.included())
    return parsed


def _with_includes(project: Project, *, has_old_keywords: bool) -> Parsed:
    while True:
        parsed = Parsed(project, has_old_keywords=has_old_keywords)
        lacking = next((k for k in parsed.faults if k.code == Diags.CouldNotOpenIncludeFile), None)
        if lacking is None:
            return parsed
        project.supply(str(lacking.args[0]), parsed.place(lacking.location))
