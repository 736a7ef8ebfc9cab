"""Choose the top module, and find all that it uses. A testbench beside it need not even compile."""

import re
from functools import cached_property

from pyslang.syntax import SyntaxKind

from symals.errors import FormatError
from symals.formats.text import excerpt, listed, warn
from symals.formats.verilog.design import Place
from symals.formats.verilog.source.parsing import Node, Parsed

_DECLARATIONS = (
    SyntaxKind.ModuleDeclaration,
    SyntaxKind.InterfaceDeclaration,
    SyntaxKind.ProgramDeclaration,
    SyntaxKind.PackageDeclaration,
    SyntaxKind.UdpDeclaration,
)
_ONLY_FOR_SIMULATION = (SyntaxKind.ClassDeclaration, SyntaxKind.BindDirective)
_SIMULATION = re.compile(r"\$(finish|stop|display|monitor|dumpvars)\b")


def found_in(node: Node, *kinds: SyntaxKind) -> list[Node]:
    found: list[Node] = []
    node.visit(lookup_table=dict.fromkeys(kinds, found.append))
    return found


def items(nodes: list[Node]) -> list[Node]:
    """Of a list that has commas between them."""
    return nodes[::2]


class Unit:
    """A module, an interface, a program, a package or a primitive."""

    def __init__(self, node: Node) -> None:
        self.node, self.is_primitive = node, node.kind == SyntaxKind.UdpDeclaration
        self.name: str = (node if self.is_primitive else node.header).name.valueText

    @cached_property
    def instances(self) -> list[Node]:
        return found_in(self.node, SyntaxKind.HierarchyInstantiation)

    @cached_property
    def instantiated(self) -> list[str]:
        return list(dict.fromkeys(instance.type.valueText for instance in self.instances))

    @cached_property
    def header_words(self) -> set[str]:
        """Its ports are among them."""
        ports = self.node.portList if self.is_primitive else self.node.header.ports
        return set(re.findall(r"\w+", str(ports)))

    @property
    def is_design(self) -> bool:
        """A testbench has no ports, or has only outputs and controls a simulation."""
        node = self.node
        if node.kind != SyntaxKind.ModuleDeclaration or not re.search(
            r"\w", str(node.header.ports or "")
        ):
            return False
        headers = found_in(node, SyntaxKind.VariablePortHeader, SyntaxKind.NetPortHeader)
        has_inputs = any(header.direction.rawText in ("input", "inout") for header in headers)
        return has_inputs or not _SIMULATION.search(str(node))

    @property
    def is_empty(self) -> bool:
        return all(member.kind == SyntaxKind.PortDeclaration for member in self.node.members)


class Units:
    def __init__(self, parsed: Parsed, wanted: str | None) -> None:
        self._parsed, members = parsed, parsed.root.members
        units = [Unit(member) for member in members if member.kind in _DECLARATIONS]
        # The main file comes last, so its modules win over any of the same name.
        self.by_name = {unit.name: unit for unit in units}
        self._loose = [k for k in members if k.kind not in _DECLARATIONS + _ONLY_FOR_SIMULATION]
        self._shared = [
            unit
            for unit in self.by_name.values()
            if unit.node.kind in (SyntaxKind.PackageDeclaration, SyntaxKind.InterfaceDeclaration)
        ]
        self.top = self._choose_top(wanted)
        self.used = self._used_by(self.top)
        for unit in units:
            kept = self.by_name[unit.name]
            if kept is not unit and kept in self.used and not kept.node.isEquivalentTo(unit.node):
                cause = f"module {excerpt(unit.name)} is defined twice, differently"
                warn(parsed.source, None, f"{cause}; the last is read")

    def needed(self) -> list[Node]:
        """Packages come first, and then what is declared outside any unit."""
        shared = [unit for unit in self._shared if unit in self.used]
        modules = [unit.node for unit in self.used if unit not in shared]
        return [*(unit.node for unit in shared), *self._loose, *modules]

    def inner(self) -> dict[str, list[tuple[Place, Place]]]:
        """As in `Design.inner`."""
        parsed, module = self._parsed, SyntaxKind.ModuleDeclaration
        spans = {
            unit: (parsed.place_of(unit.node), parsed.place(unit.node.endmodule.location))
            for unit in self.used[1:]
            if unit.node.kind == module
        }
        return {k.name: [spans[own] for own in self._used_by(k) if own in spans] for k in spans}

    def _choose_top(self, wanted: str | None) -> Unit:
        source = self._parsed.source
        if wanted is not None:
            if (found := self.by_name.get(wanted.removeprefix("\\").rstrip())) is None:
                cause = f"there is no module {excerpt(wanted)}; it has {listed(list(self.by_name))}"
                raise FormatError(source, None, cause)
            return found
        designs = [unit for unit in self.by_name.values() if unit.is_design]
        designs = [k for k in designs if self._parsed.is_in_main_file(k.node)] or designs
        used = {name for unit in designs for name in unit.instantiated if name != unit.name}
        roots = [
            unit
            for unit in designs
            if any(re.search(r"\btop\b", str(mark.specs[0])) for mark in unit.node.attributes)
        ]
        roots = roots or [unit for unit in designs if unit.name not in used]
        # An empty module is a black box, and no design.
        roots = [unit for unit in roots if not unit.is_empty] or roots
        if len(roots) != 1:
            cause = f"give top (--top), one of {listed(sorted(unit.name for unit in roots))}"
            raise FormatError(source, None, cause if roots else "it has no module with ports")
        return roots[0]

    def _used_by(self, top: Unit) -> list[Unit]:
        used = [top]
        loose_words = set(re.findall(r"\w+", " ".join(map(str, self._loose))))
        for unit in used:
            words = loose_words.union(re.findall(r"\w+", str(unit.node) if self._shared else ""))
            found = [self.by_name[name] for name in unit.instantiated if name in self.by_name]
            found += [shared for shared in self._shared if shared.name in words]
            used += [other for other in dict.fromkeys(found) if other not in used]
        return used
