"""Put what designers commonly write, and `read_slang` refuses or forgets, in terms that it takes.

Each rule is about the form of one kind of node. None works out a value or a type.
"""

import re
from collections.abc import Mapping

from pyslang.syntax import SyntaxKind

from symals.formats.text import excerpt, listed, warn
from symals.formats.verilog.design import CASEX, FULL_CASE, plain_top
from symals.formats.verilog.source.cells import CellRules
from symals.formats.verilog.source.parsing import Node, Parsed
from symals.formats.verilog.source.printer import Printer
from symals.formats.verilog.source.units import Units, found_in, items

_SIMULATOR_TASK = re.compile(r"\$(dump|f?(display|write|monitor|strobe)|stop|finish|timeformat)\w*")
_REAL_FUNCTION = re.compile(
    r"\$(rtoi|itor|a?(sin|cos|tan)h?|atan2|ln|log10|exp|sqrt|pow|floor|ceil)"
)
_PRAGMA = r"(?://|/\*)\s*(?:synopsys|synthesis)\s[\w \t]*\b{0}\b|\(\*[\w\s,=]*\b{0}\b"
_PARALLEL_CASE = (
    "with parallel_case, a synthesiser and a simulator differ where labels overlap; symals takes "
    "the first that matches, as a simulator does"
)


class PlainPrinter(Printer):
    def __init__(self, parsed: Parsed, units: Units, parameters: Mapping[str, str]) -> None:
        """`parameters` has values for those of the top module."""
        super().__init__(parsed)
        self._units, self._cells = units, CellRules(self, parsed, units)
        self.supplies = self._cells.supplies
        self._values = self._overridden(parameters)
        self._port_ranges: dict[str, list[Node]] = {}
        self.rules = {
            SyntaxKind.ModuleDeclaration: self._module,
            SyntaxKind.NonAnsiPortList: self._port_list,
            SyntaxKind.NetDeclaration: self._declaration,
            SyntaxKind.DataDeclaration: self._declaration,
            SyntaxKind.InitialBlock: self._initial,
            SyntaxKind.TimingControlStatement: self._clocked,
            SyntaxKind.CaseStatement: self._case,
            SyntaxKind.ConditionalStatement: self._if,
            SyntaxKind.LoopStatement: self._loop,
            SyntaxKind.ExpressionStatement: self._statement,
            SyntaxKind.HierarchyInstantiation: self._cells.instances,
            SyntaxKind.UdpDeclaration: self._cells.primitive,
        }
        if self._values:
            self.rules[SyntaxKind.Declarator] = self._declarator

    def design(self) -> bytes:
        self.print(*self._units.needed())
        self._cells.finish()
        return self.text()

    def _overridden(self, values: Mapping[str, str]) -> dict[Node, str]:
        """By declarator. With a list of parameters in its header, a module's others are local."""
        top = self._units.top
        header, members = top.node.header.parameters, top.node.members
        statements = (k for k in members if k.kind == SyntaxKind.ParameterDeclarationStatement)
        declared, keyword = dict[str, Node](), "parameter"
        for declaration in (
            items(header.declarations) if header else (k.parameter for k in statements)
        ):
            keyword = declaration.keyword.rawText or keyword
            if keyword == "parameter" and declaration.kind == SyntaxKind.ParameterDeclaration:
                declared |= {k.name.valueText: k for k in items(declaration.declarators)}
        if unknown := [name for name in values if name not in declared]:
            cause = f"module {excerpt(top.name)} has no parameter {listed(unknown)}"
            raise self._parsed.place_of(top.node).error(f"{cause}; it has {listed(list(declared))}")
        return {declared[name]: value for name, value in values.items()}

    def _declarator(self, node: Node) -> None:
        value = self._values.get(node)
        self.print(node.name, *node.dimensions, f"= {value}" if value else node.initializer)

    def _module(self, node: Node) -> None:
        """Its attributes go, since some would make a black box of it."""
        ports = (member for member in node.members if member.kind == SyntaxKind.PortDeclaration)
        self._port_ranges = {
            declarator.name.valueText: getattr(port.header.dataType, "dimensions", [])
            for port in ports
            for declarator in items(port.declarators)
        }
        header = node.header
        name = plain_top(header.name.valueText) if node is self._units.top.node else header.name
        self.print(header.moduleKeyword, header.lifetime, name, *header.imports, header.parameters)
        self.print(header.ports, header.semi, *node.members, node.endmodule)

    def _port_list(self, node: Node) -> None:
        """A comma after the last port makes no further port."""
        has_comma = node.ports and node.ports[-1].kind == SyntaxKind.EmptyNonAnsiPort
        self.print(node.openParen, *node.ports[: -2 if has_comma else None], node.closeParen)

    def _declaration(self, node: Node) -> None:
        """A supply is a constant wire. A port may be declared again without its range."""
        net = node.netType.rawText if node.kind == SyntaxKind.NetDeclaration else ""
        declarators = items(node.declarators)
        ranges = [self._port_ranges.get(k.name.valueText, []) for k in declarators]
        if net in ("tri0", "tri1", "trireg"):
            raise self._parsed.place_of(node).error(f"a net of the type {net} is not read")
        if net.startswith("supply"):
            for declarator in declarators:
                self.print("wire", node.type, declarator, f"= '{net[-1]};")
        elif any(ranges) and node.parent.kind == SyntaxKind.ModuleDeclaration:
            is_scalar = getattr(node.type, "dimensions", None) == []
            for declarator, own in zip(declarators, ranges, strict=True):
                self.print(net, node.type, *own * is_scalar, declarator, ";")
        else:
            self.print(*node)

    def _initial(self, node: Node) -> None:
        """Nothing waits there, so `<=` is `=`. Real arithmetic is read only as a constant, so a
        loop that fills a table with it becomes a generate loop."""
        calls = found_in(node, SyntaxKind.SystemName)
        has_reals = found_in(node, SyntaxKind.RealLiteralExpression) or any(
            _REAL_FUNCTION.fullmatch(call.systemIdentifier.rawText) for call in calls
        )
        kind = SyntaxKind.NonblockingAssignmentExpression
        self.rules[kind] = lambda assignment: self.print(assignment.left, "=", assignment.right)
        if has_reals:
            self._unrolled(node.statement)
        else:
            self.print(*node)
        del self.rules[kind]

    def _unrolled(self, statement: Node) -> None:
        if statement.kind == SyntaxKind.SequentialBlockStatement:
            self.print("if (1) begin")
            for item in statement.items:
                self._unrolled(item)
            self.print("end")
        elif statement.kind == SyntaxKind.ForLoopStatement and len(statement.initializers) == 1:
            (start,) = statement.initializers
            start = start.declarator if start.kind == SyntaxKind.ForVariableDeclaration else start
            self.print("for (genvar", start, ";", statement.stopExpr, ";", *statement.steps, ")")
            self._unrolled(statement.statement)
        else:
            is_declaration = statement.kind.name.endswith(("Declaration", "DeclarationStatement"))
            self.print("initial" * (not is_declaration), statement)

    def _clocked(self, node: Node) -> None:
        """An asynchronous reset must be an `if`, and a statement is the same in both its arms."""
        edges = [
            k for k in found_in(node.timingControl, SyntaxKind.SignalEventExpression) if k.edge
        ]
        body = node.statement
        if len(edges) == 2 and not found_in(body, SyntaxKind.ConditionalStatement):
            words = re.findall(r"\w+", str(body))
            resets = [edge for edge in edges if str(edge.expr).strip() in words]
            if len(resets) == 1:
                sign = "!" * (resets[0].edge.rawText == "negedge")
                self.print(node.timingControl, f"if ({sign}", resets[0].expr, ")", body)
                self.print("else", body)
                return
        self.print(*node)

    def _case(self, node: Node) -> None:
        """A pragma is an attribute, or a comment before the first label."""
        first = node.items[0].getFirstToken() if node.items else node.endcase
        marks = " ".join([*map(str, node.attributes), str(first)])
        if re.search(_PRAGMA.format("parallel_case"), marks):
            warn(*self._parsed.place_of(node), _PARALLEL_CASE)
        promise = "priority" if re.search(_PRAGMA.format(FULL_CASE), marks) else None
        self.print(node.label, f"(* {CASEX} *)" * (node.caseKeyword.rawText == "casex"))
        self.print(node.uniqueOrPriority or promise, node.caseKeyword, node.openParen, node.expr)
        self.print(node.closeParen, node.matchesOrInside, *node.items, node.endcase)

    def _if(self, node: Node) -> None:
        """`unique` and `priority` promise that the last `if` of their chain holds."""
        is_full = node.uniqueOrPriority.rawText in ("unique", "priority")
        while node is not None and node.kind == SyntaxKind.ConditionalStatement:
            self.print(node.label, f"(* {FULL_CASE} *)" * (is_full and not node.elseClause))
            self.print(node.ifKeyword, node.openParen, node.predicate, node.closeParen)
            self.print(node.statement, node.elseClause and node.elseClause.elseKeyword)
            node = node.elseClause and node.elseClause.clause
        self.print(node)

    def _loop(self, node: Node) -> None:
        if node.repeatOrWhile.rawText == "repeat":
            self.print(node.label, "for (int symals_left =", node.expr)
            self.print("; symals_left > 0; symals_left--)", node.statement)
        else:
            self.print(*node)

    def _statement(self, node: Node) -> None:
        """What only prints, or steers the simulator, is no logic."""
        if _SIMULATOR_TASK.fullmatch(node.expr.getFirstToken().rawText):
            self.print(node.semi)
        else:
            self.print(*node)
