"""Read a Verilog project: Yosys preprocesses it, parses it and flattens its top module."""

import re
import sys
from collections.abc import Callable
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

from symals.errors import FormatError
from symals.formats.hints import Hints
from symals.formats.text import excerpt, listed, warn
from symals.formats.verilog.modules import Modules
from symals.formats.verilog.project import ROOT_FILE, Project
from symals.formats.verilog.rtlil import Module, parse_module
from symals.formats.verilog.top_module import SIGN_PROBE, TopModule, check_ports
from symals.formats.verilog.wiring import Wiring
from symals.formats.verilog.yosys import Yosys
from symals.model.network import Network
from symals.model.network_circuit import Source

# The top module and its parameters are chosen by instantiating it, and not by a command.
_WRAPPER = "symals_wrapper"
_FLATTEN = (
    f"hierarchy -top {_WRAPPER}; setattr -mod -unset keep_hierarchy; "
    f"setattr -unset keep_hierarchy; setattr -set keep_hierarchy 1 {_WRAPPER}/c:*; "
    "flatten"
)
_TOP = re.compile(rf"^module \\{_WRAPPER}\n[\s\S]*?^ *cell (\S+)", re.MULTILINE)
_DUMP = re.compile(r"-- Verilog code after preprocessor --\n([\s\S]*)-- END OF DUMP --")
_MESSAGE = re.compile(r"^(?:(.*?):(\d+)[-.\d]*: )?(ERROR|Warning): (.*)", re.MULTILINE)
_LACKING = re.compile(r"Can(?:'t| not) open (?:include )?file `(.*)[`']")
# Pragmas are warned of where they stand, and only if they are used.
_HARMLESS = re.compile("Replacing memory|limited support for tri-state|full_case|parallel_case")
_MOST_WARNINGS = 5


def parse_verilog(
    text: str, source: str, hints: Hints, is_possible: Callable[[Network], bool]
) -> Source:
    """`is_possible` says whether a network's one output is ever 1."""
    with TemporaryDirectory(prefix="symals-") as scratch:
        project = Project(text, source, hints, scratch)
        modules, module = _Reader(project, source, hints).top()
    advice = "move the logic between two registers into a module of its own, and give that"
    if inner := modules.combinational():
        advice = f"give top (--top) as a combinational module inside: {listed(inner)}"
    return TopModule(module, source, project.files, advice).source(modules.top.name, is_possible)


class _Reader:
    def __init__(self, project: Project, source: str, hints: Hints) -> None:
        self._project, self._source, self._hints = project, source, hints
        self._yosys = Yosys(source, hints)
        names = (name.lower().removesuffix(".gz") for name in project.files.values())
        # Plain Verilog may use SystemVerilog's keywords as names, and a .v file may be either.
        self._dialects = ["-sv"] if any(name.endswith(".sv") for name in names) else ["", "-sv"]

    def top(self) -> tuple[Modules, Module]:
        self._modules = modules = self._preprocessed()
        done = self._flattened()
        self._pass_on_warnings(done)
        names = self._module(done, ports_only=True).parameters
        probes = "".join(
            f" wire {SIGN_PROBE}{position} = (1 ? -1 : \\{name} ) < 0; "
            for position, name in enumerate(names)
        )
        done = self._flattened(probes) if probes else done
        if modules.may_have_z and not re.search(rb"'z+\s", done.stdout):
            done.stdout = self._with_z(done.stdout)
        return modules, self._module(done)

    def _with_z(self, written: bytes) -> bytes:
        """Some versions write a constant of nothing but z as x. If there is one, any may be it."""
        text = self._modules.design(self._project.loaded)
        writer = "proc_mux; delete p:*; write_json"
        if not re.search(
            rb'"z"[, ]', self._run("symals_design.v", text, self._dialects[0], writer).stdout
        ):
            return written
        return re.sub(rb"(?m)^ *(assign|connect) .*", lambda k: k[0].replace(b"'x", b"'z"), written)

    def _preprocessed(self) -> Modules:
        log = self._project.folder / "symals.log"
        while True:
            script = f"help write_rtlil; read_verilog -sv -defer -ppdump {ROOT_FILE}"
            done = self._yosys.run(["-L", log.name, "-p", script], log.parent)
            logged = log.read_text("utf-8", "replace") if log.exists() else ""
            if dump := _DUMP.search(logged):
                break
            self._supply_or_raise(self._error(done))
        self._project.warn_of_rivals(dump[1])
        # Later versions write numbers for names unless told otherwise.
        self._writer = "write_rtlil" + " -readable" * ("-readable" in logged[: dump.start()])
        try:
            return Modules(dump[1], self._source, self._hints.top)
        except FormatError:
            if done.returncode and "endmodule" not in dump[1]:
                raise self._error(done) from None
            raise

    def _flattened(self, addition: str = "") -> CompletedProcess[bytes]:
        refusals: list[FormatError] = []
        while len(refusals) < len(self._dialects):
            dialect = self._dialects[len(refusals)]
            text = self._modules.design(self._project.loaded, addition)
            done = self._run(
                "symals_design.v", text, dialect, self._writer, self._check_declarations
            )
            if not done.returncode:
                self._dialects = [dialect]
                return done
            if _LACKING.search((error := self._error(done)).cause):
                self._supply_or_raise(error)
            else:
                refusals.append(error)
        # The reading that got further was the right one.
        raise max(reversed(refusals), key=lambda error: error.line or sys.maxsize)

    def _run(
        self,
        file: str,
        text: str,
        dialect: str,
        writer: str,
        if_slow: Callable[[], None] = lambda: None,
    ) -> CompletedProcess[bytes]:
        settings = ", ".join(f".\\{name} ({value})" for name, value in self._hints.parameters)
        instance = f"\\{self._modules.top.name} " + (f" #({settings})" if settings else "")
        # Later versions of Yosys crash on text that follows the last `file_pop.
        wrapper = f'`file_push "{file}"\nmodule {_WRAPPER}; {instance} it(); endmodule'
        self._project.write(file, f"{text}\n{wrapper}")
        script = f"read_verilog {dialect} -nopp -defer {file}; {_FLATTEN}; {writer}"
        return self._yosys.run(["-p", script], self._project.folder, if_slow=if_slow)

    def _check_declarations(self) -> None:
        """While Yosys labours, see whether the ports alone are too many."""
        done = self._run(
            "symals_ports.v", self._modules.declarations(), self._dialects[-1], self._writer
        )
        if not done.returncode:
            self._module(done, ports_only=True)

    def _module(self, done: CompletedProcess[bytes], *, ports_only: bool = False) -> Module:
        text = done.stdout.decode(errors="replace")
        try:
            module = parse_module(text, _TOP.findall(text)[0], ports_only=ports_only)
        except (ValueError, LookupError):
            raise FormatError(self._source, None, "Yosys gave no module that can be read") from None
        check_ports(Wiring(module, self._source, self._project.files))
        if unknown := [name for name, _ in self._hints.parameters if name not in module.declared]:
            cause = f"module {excerpt(self._modules.top.name)} has no parameter {listed(unknown)}"
            raise FormatError(self._source, None, f"{cause}; it has {listed(module.declared)}")
        return module

    def _supply_or_raise(self, error: FormatError) -> None:
        if not (lacking := _LACKING.search(error.cause)):
            raise error
        self._project.supply(lacking[1], error.source, error.line)

    def _messages(self, done: CompletedProcess[bytes], kind: str) -> list[FormatError]:
        files, found = self._project.files, []
        for file, line, said, cause in _MESSAGE.findall(done.stderr.decode(errors="replace")):
            if said == kind:
                cause = re.sub(r"symals_\d+\.v", lambda name: files.get(name[0], name[0]), cause)
                cause = re.sub(r".*defparam `(.*)`!", r"there is no parameter '\1'", cause)
                number = int(line or 0) if file in files else 0
                found.append(
                    FormatError(files.get(file, self._source), number or None, f"Yosys: {cause}")
                )
        return found

    def _pass_on_warnings(self, done: CompletedProcess[bytes]) -> None:
        found = {
            str(k): k for k in self._messages(done, "Warning") if not _HARMLESS.search(k.cause)
        }
        for warning in list(found.values())[:_MOST_WARNINGS]:
            warn(warning.source, warning.line, warning.cause)
        if len(found) > _MOST_WARNINGS:
            warn(self._source, None, f"Yosys has {len(found) - _MOST_WARNINGS} more warnings")

    def _error(self, done: CompletedProcess[bytes]) -> FormatError:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        ended = FormatError(
            self._source, None, f"Yosys ended with status {done.returncode}: {last}"
        )
        return next(iter(self._messages(done, "ERROR")), ended)
