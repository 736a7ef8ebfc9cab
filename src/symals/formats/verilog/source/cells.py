"""What netlists of cells need: primitives, an FPGA's LUTs, power pins and filler cells."""

from itertools import count

from pyslang.syntax import SyntaxKind

from symals.formats.text import excerpt, listed, warn
from symals.formats.verilog.ports import FIXED_PARAMETER, identifier
from symals.formats.verilog.primitives import cell_model
from symals.formats.verilog.source.parsing import Node, Parsed
from symals.formats.verilog.source.printer import Printer
from symals.formats.verilog.source.units import Unit, Units, found_in, items

_POWER_PINS = dict.fromkeys(["VPWR", "VPB", "KAPWR", "VDD", "VNW"], "1") | dict.fromkeys(
    ["VGND", "VNB", "VSS", "VPW"], "0"
)
_TABLE_MARKS = str.maketrans("bBX", "??x")


class CellRules:
    def __init__(self, printer: Printer, parsed: Parsed, units: Units) -> None:
        self._print, self._parsed, self._units = printer.print, parsed, units
        self.supplies: dict[str, str] = {}
        """The level of each net that feeds power pins."""
        self._fillers: dict[str, None] = {}
        self._models: dict[str, str] = {}
        self._numbers = count()

    def instances(self, node: Node) -> None:
        kind = node.type.valueText
        unit = self._units.by_name.get(kind)
        # What follows a primitive's name is a delay.
        parameters = None if unit and unit.is_primitive else node.parameters
        for instance in items(node.instances):
            connections = [k for k in items(instance.connections) if self._stays(k, unit)]
            if unit is None and not connections and not kind.startswith(FIXED_PARAMETER):
                self._fillers[kind] = None
                self._print(";")
                continue
            pins = [k.name.valueText for k in connections if hasattr(k, "name")]
            if unit is None and (model := cell_model(kind, pins)):
                self._models[kind] = model
            label = instance.decl or f"symals_instance{next(self._numbers)}"
            self._print(node.type, parameters, label, instance.openParen)
            for position, connection in enumerate(connections):
                self._print("," * (position > 0), connection)
            self._print(instance.closeParen, ";")

    def _stays(self, connection: Node, unit: Unit | None) -> bool:
        """A power pin goes if the cell's model has none."""
        is_named = connection.kind == SyntaxKind.NamedPortConnection
        if not is_named or (pin := connection.name.valueText) not in _POWER_PINS:
            return True
        net = connection.expr.getFirstToken().valueText if connection.expr else pin
        self.supplies[net] = _POWER_PINS[pin]
        return unit is not None and pin in unit.header_words

    def primitive(self, node: Node) -> None:
        """Its table is a `casez`."""
        name, entries = node.name.valueText, node.body.entries
        if any(entry.current for entry in entries):
            cause = f"the primitive {excerpt(name)} has a state; write that cell as a module"
            raise self._parsed.place_of(node).error(cause)
        ports = found_in(node.portList, SyntaxKind.UdpOutputPortDecl, SyntaxKind.IdentifierName)
        output, *inputs = (identifier(port.getLastToken().valueText) for port in ports)
        names = ", ".join(inputs)
        self._print("module", node.name, f"(output reg {output}, input {names});")
        self._print(f"always @* casez ({{{names}}})")
        for entry in entries:
            marks = "".join(field.field.rawText for field in entry.inputs).translate(_TABLE_MARKS)
            self._print(f"{len(marks)}'b{marks}: {output} = 1'b{entry.next.field.rawText};")
        self._print(f"default: {output} = 1'bx; endcase endmodule")

    def finish(self) -> None:
        """Add the models of the cells that were used, and say what was left out."""
        self._print(*self._models.values())
        if self._fillers:
            cause = f"{listed(list(self._fillers))} have no model and no pins but for power"
            warn(self._parsed.source, None, f"{cause}, and are left out as fillers")
