"""What drives each bit of a module, and the signal that this comes to."""

from bisect import bisect_right
from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.text import excerpt, warn
from symals.formats.verilog.design import Design
from symals.formats.verilog.rtlil import Bit, Bits, Module, Wire
from symals.formats.verilog.three_valued import DOUBTFUL, ONE, UNKNOWN, ZERO, Logic, Signal
from symals.model import limits
from symals.model.interface import Port

Attributes = Mapping[str, str]
Function = Callable[[Logic, list[Signal]], Sequence[Signal]]


class Driver(NamedTuple):
    outputs: Bits
    operands: Bits
    function: Function
    attributes: Attributes


class Wiring:
    def __init__(self, module: Module, design: Design) -> None:
        self.module, self.design = module, design
        self._wires = list(module.wires.values())
        self._next_bit = module.bits
        self._warned: set[str] = set()
        self.drivers: dict[Bit, Driver] = {}
        self.copies: dict[Bit, Bit] = {}
        """The bits that are simply another."""
        self.doubts: dict[Bit, Callable[[], FormatError]] = {}
        """The bits that the inputs do not settle, each with what to say if that matters."""
        self.inputs: set[Bit] = set()
        self.two_state = {
            bit
            for wire in self._wires
            if wire.name[1:] in design.variables.two_state
            for bit in wire.bits
        }
        """The bits that hold 0 where others would hold x."""

    def port_bits(self, port: Port) -> Bits:
        """In the order of its `bit_names`."""
        return list(reversed(self.module.wires[f"\\{port.name}"].bits))

    def new_bits(self, count: int) -> Bits:
        self._next_bit += count
        return list(range(self._next_bit - count, self._next_bit))

    def is_driven(self, bit: Bit) -> bool:
        tables = self.drivers, self.copies, self.doubts, self.inputs
        return isinstance(bit, str) or any(bit in table for table in tables)

    def _claim(self, bit: Bit, attributes: Attributes) -> None:
        if self.is_driven(bit):
            raise self.error(f"{self.name(bit)} has two drivers", attributes, self.declared(bit))

    def drive(self, outputs: Bits, operands: Bits, function: Function, place: Attributes) -> None:
        driver = Driver(outputs, [self._own(bit, place) for bit in operands], function, place)
        for bit in outputs:
            self._claim(bit, place)
            self.drivers[bit] = driver

    def copy(self, bit: Bit, original: Bit, place: Attributes) -> None:
        if bit in self.two_state:
            self.drive([bit], [original], lambda logic, given: [logic.two_state(*given)], place)
            return
        self._claim(bit, place)
        self.copies[bit] = self._own(original, place or self.declared(bit))

    def doubt(self, bit: Bit, cause: Callable[[], str], *places: Attributes) -> Bit:
        self._claim(bit, places[0])
        self.doubts[bit] = lambda: self.error(cause(), *places)
        return bit

    def _own(self, bit: Bit, place: Attributes) -> Bit:
        """Each z gets a bit of its own, which knows its line."""
        if bit != "z":
            return bit
        cause = "a z reaches an output; tri-state logic is not read"
        return self.doubt(self.new_bits(1)[0], lambda: cause, place)

    def original(self, bit: Bit) -> Bit:
        seen = set()
        while bit in self.copies and bit not in seen:
            seen.add(bit)
            bit = self.copies[bit]
        return bit

    def wire(self, bit: Bit) -> Wire | None:
        if isinstance(bit, str) or bit >= self.module.bits:
            return None
        return self._wires[bisect_right(self._wires, bit, key=lambda wire: wire.bits.start) - 1]

    def declared(self, bit: Bit) -> Attributes:
        wire = self.wire(bit)
        return wire.attributes if wire else {}

    def name(self, *bits: Bit) -> str:
        """The shortest name that the user gave to any of them."""
        wires = filter(None, map(self.wire, bits))
        names = [wire.name[1:] for wire in wires if wire.name[0] == "\\"]
        return excerpt(min(names, key=len)) if names else "an unnamed signal"

    def error(self, cause: str, *places: Attributes) -> FormatError:
        """At the first of the places that has a line, or else at the module."""
        known = (own["src"] for own in (*places, self.module.attributes) if "src" in own)
        return self.design.place(next(known, "")).error(cause)

    def warn(self, cause: str, *places: Attributes) -> None:
        said = self.error(cause, *places)
        if str(said) not in self._warned:
            self._warned.add(str(said))
            warn(said.source, said.line, said.cause)


class Evaluation:
    """Builds the logic that some bits need, and no other."""

    def __init__(
        self,
        wiring: Wiring,
        logic: Logic,
        inputs: Sequence[Bit],
        spared: Container[Bit] = (),
    ) -> None:
        """The doubts of `spared` are taken as 0, so as to learn which of the others matter."""
        self._wiring, self._logic, self._spared = wiring, logic, spared
        self._signals: dict[Bit, Signal] = {"0": ZERO, "1": ONE, "x": UNKNOWN, "-": UNKNOWN}
        self._signals.update(zip(inputs, map(Signal, logic.builder.inputs), strict=True))
        self.doubts: list[Bit] = []
        """Those that were met."""

    def fix(self, bit: Bit, value: Signal) -> None:
        self._signals[bit] = value

    def signal(self, root: Bit) -> Signal:
        wiring, signals = self._wiring, self._signals
        stack, on_path = [root], set[Bit]()
        while stack:
            if (bit := stack[-1]) in signals:
                stack.pop()
                continue
            driver = wiring.drivers.get(bit)
            if driver is None and bit not in wiring.copies:
                self._meet_doubt(bit)
                continue
            operands = [wiring.copies[bit]] if driver is None else driver.operands
            if missing := [operand for operand in operands if operand not in signals]:
                if bit in on_path:
                    loop = on_path.difference(signals)
                    places = (wiring.drivers[k].attributes for k in loop if k in wiring.drivers)
                    raise wiring.error(f"combinational loop through {wiring.name(*loop)}", *places)
                on_path.add(bit)
                stack += missing
            elif driver is None:
                signals[bit] = signals[operands[0]]
            else:
                values = driver.function(self._logic, [signals[k] for k in operands])
                signals.update(zip(driver.outputs, values, strict=False))
                if len(self._logic.builder.gates) > limits.MAX_CUBES:
                    raise wiring.error(f"past the limit of {limits.MAX_CUBES:,} gates")
        return signals[root]

    def _meet_doubt(self, bit: Bit) -> None:
        wiring = self._wiring
        if bit not in wiring.doubts:
            wiring.doubt(
                bit, lambda: f"{wiring.name(bit)} is used but never driven", wiring.declared(bit)
            )
        self.doubts.append(bit)
        self._signals[bit] = ZERO if bit in self._spared else DOUBTFUL
