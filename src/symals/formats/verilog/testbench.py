"""Write a testbench that sets a design beside its source, and checks each bound."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from symals.formats.verilog.bench_checks import Checks, Stimulus
from symals.formats.verilog.ports import identifier, ports_of, spell, spelt_bits
from symals.formats.verilog.writer import statement
from symals.model.cover import Cover
from symals.model.interface import LOAD, Interface, Port, control_inputs, control_of
from symals.model.requirements import Requirements

# Rows are packed into words of about so many bits, since a compiler is slow on many statements.
_WORD_BITS = 4096
# The time between two events, which leaves room for delays in the source.
_STEP = 50


def format_testbench(
    ports: Cover, copy: str, requirements: Requirements, stimulus: Stimulus, *, as_buses: bool
) -> str:
    """`copy` is the name of the design's module."""
    interface, inputs, outputs = ports_of(ports, as_buses=as_buses)
    name, width = ports.name or "top", ports.outputs
    cares = stimulus.cares or ()
    columns = [*stimulus.inputs, stimulus.protected, *cares, *stimulus.weights]
    first_weight, checks = ports.inputs + 1 + len(cares), Checks(requirements, stimulus, width)
    packing = max(_WORD_BITS // len(columns), 1)
    declared = [
        f"reg [{packing * len(columns) - 1}:0] rows [0:{(stimulus.rows - 1) // packing}]",
        f"reg [{len(columns) - 1}:0] row = {len(columns)}'h{_idle_row(stimulus):x}",
        f"wire [{width - 1}:0] exact, close",
        f"reg [{width - 1}:0] cares, wrong",
        f"reg signed [{width + 1}:0] wanted, gap",
        "real weight, loss, value, slack",
        "integer turn, position, broken = 0",
        *checks.declarations(),
    ]
    tick, idle = _clock(interface)
    body = [
        f"row = rows[turn / {packing}][turn % {packing} * {len(columns)} +: {len(columns)}];",
        f"#{_STEP}{tick * bool(interface.registers)};",
        f"weight = row[{len(columns) - 1}:{first_weight}];",
        f"cares = row[{first_weight - 1}:{ports.inputs + 1}];" if cares else "cares = -1;",
        f"for (position = 0; position < {width}; position = position + 1)",
        "  wrong[position] = cares[position] && exact[position] !== close[position];",
        *checks.for_each_row(
            f"row[{ports.inputs}]", is_clocked=bool(tick) and not interface.registers
        ),
        *([f"#1{tick};"] if tick and not interface.registers else []),
        *([f"clock = {idle}; #{_STEP};"] if tick else []),
    ]
    lines = [
        *(f"/* verilator lint_off {kind} */" for kind in ("WIDTH", "UNSIGNED", "CMPCONST")),
        f"module {identifier(spell(name + '_testbench'))};",
        *map(statement, [*declared, f"reg clock = {idle}"]),
        *map(statement, _wiring(interface, inputs, outputs, {"exact": name, "close": copy})),
        "  initial begin",
        *(
            f"    rows[{k}] = {own};"
            for k, own in enumerate(_words(columns, stimulus.rows, packing))
        ),
        f"    #{_STEP};",
        f"    for (turn = 0; turn < {stimulus.rows}; turn = turn + 1) begin",
        *(f"      {line}" for line in body),
        "    end",
        *(f"    {line}" for line in checks.at_the_end()),
        '    if (broken != 0) $fatal(1, "FAILED: %0d of the bounds are broken", broken);',
        f'    $display("PASSED on {stimulus.rows} rows");',
        "    $finish;",
        "  end",
    ]
    return "\n".join([*lines, "endmodule", "", ""])


def _idle_row(stimulus: Stimulus) -> int:
    return sum(stimulus.idle.get(k, own & 1) << k for k, own in enumerate(stimulus.inputs))


def _words(columns: Sequence[int], rows: int, packing: int) -> Iterator[str]:
    texts = [f"{column:0{rows}b}"[::-1] for column in columns]
    bits, size = "".join(map("".join, zip(*texts, strict=True))), packing * len(columns)
    for start in range(0, len(bits), size):
        yield f"{size}'h{int(bits[start : start + size][::-1], 2):x}"


def _clock(interface: Interface) -> tuple[str, int]:
    """What makes an edge and then waits, and the level before that."""
    if interface.clock is None:
        return "", 0
    idle = int(interface.clock.edge == "negedge")
    return f" clock = {1 - idle}; #{_STEP}", idle


def _wiring(
    interface: Interface, inputs: Sequence[str], outputs: Sequence[str], modules: Mapping[str, str]
) -> Iterator[str]:
    """Each port's net has a prefix, so that none has the name of a variable here."""
    ports = [port for port in interface.ports if port.name not in dict(interface.supplies)]

    def net(port: Port, side: str) -> Port:
        prefix = side if port.is_output else "given"
        return Port(
            f"{prefix}_{port.name}", port.is_output, port.span, port.signed, None, port.dimensions
        )

    def names(side: str) -> dict[str, str]:
        pairs = (zip(spelt_bits(k), spelt_bits(net(k, side)), strict=True) for k in ports)
        return dict(chain.from_iterable(pairs))

    for own in dict.fromkeys(net(port, side) for side in modules for port in ports):
        span = f"[{own.span[0]}:{own.span[1]}] " if own.span else ""
        rows = "".join(f" [{left}:{right}]" for left, right in own.dimensions)
        yield f"wire {'signed ' * own.signed}{span}{identifier(own.name)}{rows}"
    given = names("")
    yield from (f"assign {given[bit]} = row[{position}]" for position, bit in enumerate(inputs))
    controls = [bit for port in control_inputs(interface) for bit in spelt_bits(port)]
    tables = [table for _, table in control_of(interface).actions if LOAD in table]
    loading = next(k for k in range(1 << len(controls)) if all(own[k] == LOAD for own in tables))
    yield from (f"assign {given[bit]} = {loading >> k & 1}" for k, bit in enumerate(controls[::-1]))
    if interface.clock is not None:
        yield f"assign {given[spelt_bits(interface.clock)[0]]} = clock"
    for side, module in modules.items():
        values = ", ".join(f".{identifier(name)}({value})" for name, value in _settable(interface))
        pins = ", ".join(f".{identifier(k.name)}({identifier(net(k, side).name)})" for k in ports)
        yield f"{identifier(spell(module))} {f'#({values}) ' * bool(values)}{side}_one ({pins})"
        nets = names(side)
        yield from (
            f"assign {side}[{position}] = {nets[bit]}" for position, bit in enumerate(outputs)
        )


def _settable(interface: Interface) -> list[tuple[str, str]]:
    """A type or an array keeps the source's own value."""
    return [pair for pair in interface.parameters if pair[0] not in dict(interface.parameter_types)]
