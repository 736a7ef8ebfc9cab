"""Random modules that mix signedness, widths, parameters, casts, arrays and functions.

They never give x, since Verilator has only two states.
"""

from random import Random

WIDTH = 12
BINARY = ["+", "-", "*", "&", "|", "^", "<", ">=", "==", "+", "-", "*"]
DIVISORS = ["3", "3'sd5", "3'd5"]


class _Writer:
    def __init__(self, seed):
        self.rng, self.name = Random(seed), f"m{seed}"
        self.operands, self.functions = ["a", "b"], []

    def kind(self):
        rng = self.rng
        vector = f"logic {rng.choice(['', 'signed'])} [{rng.randint(0, 8)}:0]"
        return rng.choice([vector] * 6 + ["int", "byte", "shortint unsigned", "integer"])

    def constant(self):
        rng, width = self.rng, self.rng.randint(1, 6)
        sized = f"{width}'{rng.choice(['', 's'])}d{rng.randrange(1 << width)}"
        return rng.choice([sized, sized, f"(-{sized})", str(rng.randrange(9)), "(-3)"])

    def expression(self, depth=2):
        rng = self.rng
        if depth == 0:
            return self.constant() if rng.random() < 0.2 else rng.choice(self.operands)
        first, second = self.expression(depth - 1), self.expression(rng.randrange(depth))
        forms = [
            *[f"({first} {rng.choice(BINARY)} {second})"] * 8,
            f"({first} {rng.choice(['>>', '>>>', '<<'])} {rng.choice(['1', '2', 'a[1:0]'])})",
            f"({first} {rng.choice('/%')} {rng.choice(DIVISORS)})",
            f"({rng.choice('-~')}{first})",
            f"({rng.choice(['a[0]', 'b < 0'])} ? {first} : {second})",
            f"{rng.choice(['$signed', '$unsigned'])}({first})",
            f"{rng.choice(['signed', 'unsigned', 'int', 'byte', 'word_t', '3', '7'])}'({first})",
            f"{{2'({first}), 3'({second})}}",
            *(f"{function}({first}, {second})" for function in self.functions),
        ]
        return rng.choice(forms)

    def parameter(self, name):
        kind = self.rng.choice(["", "signed", "[3:0]", "signed [4:0]", self.kind()])
        self.operands.append(name)
        return f"localparam {kind} {name} = {self.constant()};"

    def function(self, name):
        outer, self.operands = self.operands, ["p", "q"]
        head = f"function automatic {self.kind()} {name}({self.kind()} p, {self.kind()} q);"
        body = f"if (p > q) return {self.expression(1)}; return {self.expression(1)};"
        self.operands = outer
        self.functions.append(name)
        return f"{head} {body} endfunction"

    def variable(self, name):
        rng, kind, one, other = self.rng, self.kind(), self.expression(), self.expression(1)
        # Verilator negates a sized value before it widens it for a parameter, against 10.8.
        fill = rng.choice(["'1", "'0", "-3", self.constant().replace("-", "")])
        text, uses = rng.choice(
            [
                (f"{kind} {name}; assign {name} = {one};", [name]),
                (
                    f"{kind} {name} [2]; assign {name}[0] = {one}, {name}[1] = {other};",
                    [f"{name}[b[0]]"],
                ),
                (
                    f"word_t [1:0] {name}; assign {name}[0] = {one}, {name}[1] = {other};",
                    [f"{name}[a[1]]", name],
                ),
                (
                    f"struct packed {{{kind} u; word_t v;}} {name}; "
                    f"always_comb begin {name}.u = {one}; {name}.v = {other}; end",
                    [f"{name}.u", f"{name}.v"],
                ),
                (
                    f"{kind} {name}; always_comb begin {name} = {other}; "
                    f"for (int i = 2'd0; i < 3; i = i + 1'b1) {name} += {other} * i; end",
                    [name],
                ),
                (
                    f"{kind} {name}; {self.name}_part #(.K({fill})) {name}_it({one}, {name});",
                    [name],
                ),
            ]
        )
        self.operands += uses * 2
        return text


def module(seed):
    writer = _Writer(seed)
    rng, name = writer.rng, writer.name
    declared = rng.choice(["[3:0]", "signed [2:0]", "int"])
    lines = [
        f"module {name}_part #(parameter {declared} K = 0)",
        f"  (input {writer.kind()} x, output {writer.kind()} y); assign y = x * K + K; endmodule",
        f"module {name}(input [2:0] a, input signed [2:0] b, output [{WIDTH - 1}:0] y);",
        f"typedef logic {rng.choice(['', 'signed'])} [{rng.randint(1, 5)}:0] word_t;",
        *map(writer.parameter, ["P", "Q"]),
        writer.function("f"),
        *map(writer.variable, ["r", "s", "t"]),
        f"assign y = {writer.operands[-1]} + {writer.expression()};",
    ]
    return "\n  ".join(lines) + "\nendmodule\n"


def design(seeds):
    """The module `m` has one word of output for each seed, and `bench` prints them all."""
    top = len(seeds) * WIDTH - 1
    instances = (
        f"  m{seed} it{seed}(a, b, y[{top - k * WIDTH} -: {WIDTH}]);\n"
        for k, seed in enumerate(seeds)
    )
    return f"""{"".join(map(module, seeds))}
module m(input [2:0] a, input signed [2:0] b, output [{top}:0] y);
{"".join(instances)}endmodule
module bench;
  reg [5:0] v; wire [{top}:0] y; m it(v[5:3], v[2:0], y);
  initial begin
    for (int k = 0; k < 64; k++) begin v = 6'(k); #1 $display("%b", y); end
    $finish;
  end
endmodule
"""
