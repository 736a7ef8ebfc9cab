"""Write Verilog-2001: one wire for each product term, one assignment for each output."""

import re
import textwrap

from symals.formats.netlist_names import netlist_names
from symals.formats.verilog_keywords import KEYWORDS
from symals.model.cover import Cover, unused_name
from symals.model.masks import bits

_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
# Parsers recurse on long chains of operators, so these are bracketed in groups.
_CHAIN = 32


def format_verilog(cover: Cover) -> str:
    input_names, output_names = netlist_names(cover, "Verilog", _spell)
    inputs, outputs = list(map(_identifier, input_names)), list(map(_identifier, output_names))
    # Ports are declared in the body, and wires apart from their values: ABC reads no other style.
    module = _identifier(_spell(cover.name or "top"))
    lines = [_statement(f"module {module}({', '.join(inputs + outputs)})").lstrip()]
    lines += [f"  input {name};" for name in inputs] + [f"  output {name};" for name in outputs]
    taken = {*input_names, *output_names}
    sums: list[list[str]] = [[] for _ in outputs]
    for position, cube in enumerate(cover.cubes):
        term = _identifier(unused_name(f"p{position}", taken))
        literals = ["~"[k & 1 :] + inputs[k >> 1] for k in reversed(bits(cube.inputs))]
        product = _chain("&", literals) or "1'b1"
        lines += f"  wire {term};", _statement(f"assign {term} = {product}")
        for output in bits(cube.outputs):
            sums[output].append(term)
    for output, terms in enumerate(sums):
        total = _chain("|", terms) or "1'b0"
        if cover.inverted >> output & 1:
            total = f"~({total})"
        lines.append(_statement(f"assign {outputs[output]} = {total}"))
    return "\n".join([*lines, "endmodule", ""])


def _spell(name: str) -> str:
    """Identifiers are printable ASCII, and the preprocessor takes a backtick for a macro."""
    return re.sub(r"[^!-_a-~]", lambda match: f"_u{ord(match[0]):04x}_", name)


def _identifier(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and name not in KEYWORDS else f"\\{name} "


def _chain(operator: str, operands: list[str]) -> str:
    join = f" {operator} ".join
    while len(operands) > _CHAIN:
        operands = [f"({join(operands[k : k + _CHAIN])})" for k in range(0, len(operands), _CHAIN)]
    return join(operands)


def _statement(text: str) -> str:
    return textwrap.fill(
        text + ";",
        100,
        initial_indent="  ",
        subsequent_indent="      ",
        break_long_words=False,
        break_on_hyphens=False,
    )
