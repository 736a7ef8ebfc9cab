"""A small library of standard cells in the Liberty format, and the same cells in Verilog."""

_CELLS = {
    "INV": (2, "!A", "A"),
    "BUF": (3, "A", "A"),
    "NAND": (3, "!(A&B)", "AB"),
    "NOR": (3, "!(A|B)", "AB"),
    "AOI": (4, "!((A&B)|C)", "ABC"),
    "XOR": (7, "(A^B)", "AB"),
}
_FLIP_FLOPS = """
cell(DFF) { area: 12; ff(IQ, IQN) { next_state: "D"; clocked_on: "C"; }
  pin(C) { direction: input; clock: true; } pin(D) { direction: input; }
  pin(Q) { direction: output; function: "IQ"; } }
cell(DFFR) { area: 16; ff(IQ, IQN) { next_state: "D"; clocked_on: "C"; clear: "!RN"; }
  pin(C) { direction: input; clock: true; } pin(D) { direction: input; }
  pin(RN) { direction: input; } pin(Q) { direction: output; function: "IQ"; } }
"""


def _cell(name, area, function, pins):
    table = f'(t) {{ values("{area / 50}, {area / 20}", "{area / 40}, {area / 15}"); }}'
    tables = " ".join(
        k + table for k in ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
    )
    arcs = " ".join(f'timing() {{ related_pin: "{pin}"; {tables} }}' for pin in pins)
    inputs = " ".join(f"pin({pin}) {{ direction: input; capacitance: 0.01; }}" for pin in pins)
    output = f'pin(Y) {{ direction: output; function: "{function}"; {arcs} }}'
    return f"cell({name}) {{ area: {area}; {inputs} {output} }}\n"


LIBERTY = f"""library(small) {{ time_unit: "1ns"; capacitive_load_unit(1, pf);
lu_table_template(t) {{ variable_1: input_net_transition; variable_2: total_output_net_capacitance;
  index_1("0.01, 1"); index_2("0.005, 0.1"); }}
{"".join(_cell(name, *rest) for name, rest in _CELLS.items())}{_FLIP_FLOPS}}}
"""
VERILOG = "".join(
    f"module {name}(input {', '.join(pins)}, output Y); assign Y = {function}; endmodule\n"
    for name, (_, function, pins) in _CELLS.items()
) + (
    "module DFF(input C, D, output reg Q); always @(posedge C) Q <= D; endmodule\n"
    "module DFFR(input C, D, RN, output reg Q);\n"
    "always @(posedge C, negedge RN) Q <= RN ? D : 0; endmodule\n"
)
AREAS = {name: area for name, (area, _, _) in _CELLS.items()} | {"DFF": 12, "DFFR": 16}
