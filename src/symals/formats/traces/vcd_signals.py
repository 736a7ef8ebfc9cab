"""Which variables of a VCD file are a circuit's inputs, and which is its clock."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from vcd.reader import Token, TokenKind, VarDecl

from symals.errors import FormatError
from symals.formats.names import PortFinder
from symals.formats.text import excerpt, listed, warn

SCOPE_HINT = "give trace_scope (--trace-scope)"


class Wiring(NamedTuple):
    """Some bits of one variable, and the inputs that they are."""

    name: str
    code: str
    size: int
    inputs: list[int | None]
    """For each of its bits, the highest first."""


class Declarations:
    def __init__(self, tokens: Iterator[Token], source: str) -> None:
        """Takes the tokens up to the first change."""
        self._source = source
        self._scopes: dict[str, list[VarDecl]] = defaultdict(list)
        path: list[str] = []
        for token in tokens:
            if token.kind is TokenKind.SCOPE:
                path.append(token.scope.ident)
            elif token.kind is TokenKind.UPSCOPE:
                del path[-1:]
            elif token.kind is TokenKind.VAR:
                self._scopes[".".join(path)].append(token.var)
            elif token.kind is TokenKind.ENDDEFINITIONS:
                return
        raise self._error("truncated VCD file: it has no $enddefinitions")

    def _error(self, cause: str) -> FormatError:
        return FormatError(self._source, None, cause)

    def instances(
        self,
        inputs: PortFinder,
        wanted: Sequence[str],
        declared: Container[str],
        free: Container[int],
    ) -> dict[str, list[Wiring]]:
        """By scope, for those that have every input. The circuit has ranges for `declared`."""
        if len(wanted) > 1:
            each = (self.instances(inputs, [name], declared, free) for name in wanted)
            return {scope: wirings for own in each for scope, wirings in own.items()}
        scopes = _ending_in(wanted[0], list(self._scopes)) if wanted else list(self._scopes)
        if not scopes:
            cause = f"there is no scope {excerpt(''.join(wanted))}"
            raise self._error(f"{cause}; {SCOPE_HINT}, one of {listed(list(self._scopes))}")
        # In a flattened netlist, a name such as U1.a is an inner wire, and not the input a.
        for has_paths in (False, True):
            wirings = {
                scope: _wirings(self._candidates(scope, inputs, has_paths), inputs, declared)
                for scope in scopes
            }
            missing = {scope: _missing(found, inputs, free) for scope, found in wirings.items()}
            if not all(missing.values()):
                found = {scope: wirings[scope] for scope in scopes if not missing[scope]}
                if has_paths:
                    names = [k.name for k in next(iter(found.values())) if "." in k.name]
                    warn(self._source, None, f"{listed(names)} are taken for inputs")
                return found
        nearest = min(scopes, key=lambda scope: len(missing[scope]))
        cause = f"no scope has every input at its width: {excerpt(nearest)} lacks"
        raise self._error(f"{cause} {listed(missing[nearest])}")

    def _candidates(self, scope: str, inputs: PortFinder, has_paths: bool) -> list[VarDecl]:
        """Those whose own names are ports come first."""
        own, inner = list[VarDecl](), list[VarDecl]()
        for variable in self._scopes[scope]:
            name = variable.reference.removeprefix("\\")
            is_own = not re.search("[./]", name) or name in inputs.ports or name in inputs.names
            (own if is_own else inner).append(variable)
        return own + inner if has_paths else own

    def has_signal(self, name: str, instances: list[str] | None = None) -> bool:
        scopes = instances or self._scopes
        return any(k.reference == name for scope in scopes for k in self._scopes[scope])

    def clock(self, name: str, instances: list[str]) -> str:
        """Its code. One in the instance comes before one above it, and that before any other."""
        paths = {
            f"{scope}.{variable.reference}".removeprefix("."): variable
            for scope, variables in self._scopes.items()
            for variable in variables
            if variable.size == 1
        }
        found = _ending_in(name, list(paths))
        innermost = max(instances, key=len) + "."
        above = [path for path in found if innermost.startswith(path.rpartition(".")[0] + ".")]
        found = [max(above, key=len)] if above else found
        if len({paths[path].id_code for path in found}) != 1:
            cause = f"trace_clock (--trace-clock): {excerpt(name)} must name one signal of one bit"
            raise self._error(f"{cause}, such as {listed(found or list(paths))}")
        return paths[found[0]].id_code


def is_pattern(scope: str) -> bool:
    return "*" in scope or "?" in scope


def _ending_in(name: str, paths: list[str]) -> list[str]:
    name = name.replace("/", ".").strip(".")
    if is_pattern(name):
        # Brackets are part of a name, as in lane[*].
        pattern = re.escape(name).replace(r"\*", "[^.]*").replace(r"\?", "[^.]")
        return [path for path in paths if re.search(rf"(^|\.){pattern}$", path)]
    return (
        [path for path in paths if path == name]
        or [path for path in paths if path.endswith(f".{name}")]
        or [path for path in paths if f".{path}".casefold().endswith(f".{name}".casefold())]
    )


def _wirings(
    variables: list[VarDecl], inputs: PortFinder, declared: Container[str]
) -> list[Wiring]:
    """An exact name comes before one in another letter case."""
    found, taken = [], set[int | None]()
    for any_case in (False, True):
        for variable in variables:
            if variable.type_.value not in ("real", "realtime", "string", "event"):
                bits = _inputs(variable, inputs, any_case, variable.reference in declared)
                bits = [None if k in taken else k for k in bits]
                if set(bits) - {None}:
                    found.append(Wiring(variable.reference, variable.id_code, variable.size, bits))
                    taken.update(bits)
    return found


def _inputs(
    variable: VarDecl, inputs: PortFinder, any_case: bool, is_declared: bool
) -> list[int | None]:
    """Bits go by their indices. But Verilog joins a bus to a declared port left end to left end."""
    name, index = variable.reference, variable.bit_index
    whole, part = inputs.find(name, any_case=any_case), None
    if index is not None and (whole is None or variable.size <= len(whole)):
        span = f"{index}" if isinstance(index, int) else f"{index[0]}:{index[1]}"
        part = inputs.find(f"{name}[{span}]", any_case=any_case)
        part = part if part is not None and len(part) == variable.size else None
    if whole is not None and len(whole) == variable.size and (is_declared or part is None):
        is_other_bit = isinstance(index, int) and f"{name}[{index}]" not in inputs.names
        if not (is_other_bit and inputs.names[whole[0]].casefold() != name.casefold()):
            return list(whole)
    return list(part or ())


def _missing(wirings: list[Wiring], inputs: PortFinder, free: Container[int]) -> list[str]:
    found = {position for wiring in wirings for position in wiring.inputs}
    return [name for k, name in enumerate(inputs.names) if k not in found and k not in free]
