"""Random modules in which x reaches every kind of operator and statement."""

from functools import partial
from random import Random

INPUT_BITS, OUTPUTS, WIDTH = 6, 6, 4
HEAD = f"module m(input [2:0] a, input signed [2:0] b, output [{OUTPUTS * WIDTH - 1}:0] y);"
BINARY = "+ - * / % & | ^ ~^ << >> >>> < <= > >= == != === !== && ||".split()  # noqa: SIM905
UNARY = "~ - ! & | ^ ~& ~|".split()  # noqa: SIM905


class _Writer:
    def __init__(self, seed, has_x):
        self.rng, self.has_x, self.words = Random(seed), has_x, []

    def constant(self, width, marks="0011x"):
        marks = marks if self.has_x else marks.replace("x", "")
        return f"{width}'b" + "".join(self.rng.choices(marks, k=width))

    def variable(self):
        rng = self.rng
        word = rng.choice(self.words or ["{a, b[0]}"])
        parts = [f"{word}[{rng.randrange(4)}]", f"{word}[2:1]", f"$signed({word})"]
        return rng.choice(["a", "b", "a[1]", "b[2:1]", word, word, *parts * bool(self.words)])

    def expression(self, depth=2):
        rng = self.rng
        kind = rng.random()
        if depth == 0 or kind < 0.15:
            return self.variable()
        first = self.expression(depth - 1)
        second = (
            self.constant(rng.randint(1, 4)) if rng.random() < 0.3 else self.expression(depth - 1)
        )
        if kind < 0.6:
            return f"({first} {rng.choice(BINARY)} {second})"
        if kind < 0.68:
            return f"({rng.choice(UNARY)}({first}))"
        if kind < 0.8:
            return f"({self.expression(depth - 1)} ? {first} : {second})"
        if kind < 0.85:
            return f"{{{first}, {second}}}"
        index = rng.choice(
            [k for k in (self.variable() for _ in range(9)) if "$" not in k and k != "b"] or ["a"]
        )
        word = rng.choice(self.words or ["a"])
        return rng.choice(
            [f"rom[{index}]", f"{word}[{index}]", f"{word}[{index} +: 2]", f"({first} ** a[1:0])"]
        )

    def statement(self, target, depth=2):
        rng = self.rng
        kind = rng.random()
        if depth == 0 or kind < 0.2:
            value = self.constant(WIDTH) if rng.random() < 0.5 else self.expression(1)
            index = rng.choice([f"{k}[2:1]" for k in ["a", *self.words]])
            return f"{target}{rng.choice(['', '', '', '[2:1]', f'[{index}]'])} = {value};"
        inner = [self.statement(target, depth - 1) for _ in range(5)]
        if kind < 0.45:
            otherwise = f"else {inner[1]}" * (rng.random() < 0.6)
            return f"begin if ({self.expression(1)}) {inner[0]} {otherwise} end"
        keyword, marks = rng.choice([("case", "0011x"), ("casez", "0011?x"), ("casex", "0011x?")])
        subject = rng.choice([f"{k}[{rng.choice(['1:0', '2:1'])}]" for k in ["a", *self.words]])
        labels = [self.constant(2, marks) for _ in range(rng.randint(1, 3))]
        labels = rng.choice(
            [labels, labels, ["0", "1", "2", "3"], ["b[1:0]", f"{labels[0]}, 2'd3"]]
        )
        cases = [f"{label}: {body}" for label, body in zip(labels, inner, strict=False)]
        cases.insert(rng.choice([0, 9, 9]), f"default: {inner[4]}" * (rng.random() < 0.7))
        return f"{keyword} ({subject})\n    " + "\n    ".join(cases) + "\n  endcase"


def module(seed):
    """Its output is `OUTPUTS` words, each of which may read those before it."""
    writer = _Writer(seed, has_x=seed % 4 > 0)
    lines = [
        HEAD,
        "  reg [3:0] rom [1:6];",
        "  initial begin "
        + " ".join(f"rom[{k}] = {writer.constant(4)};" for k in (1, 2, 4, 6))
        + " end",
    ]
    for word in (f"w{k}" for k in range(OUTPUTS)):
        if writer.rng.random() < 0.5:
            lines.append(f"  wire [3:0] {word} = {writer.expression()};")
        else:
            body = f"{word} = a ^ {writer.constant(4)}; {writer.statement(word)}"
            lines.append(f"  reg [3:0] {word}; always @* begin {body} end")
        writer.words.append(word)
    return "\n".join([*lines, f"  assign y = {{{', '.join(writer.words)}}};", "endmodule", ""])


def _index(rng):
    """Some are beyond any array or vector here, at either end."""
    return rng.choice(["a", "a[1:0]", "a[2]", "b", "b", "a ^ b", "{a, b[0]}", "2 * a[0]"])


def _span(rng, size):
    low = rng.choice([0, 0, 1, 3])
    ends = [low, low + size - 1]
    rng.shuffle(ends)
    return low, f"[{ends[0]}:{ends[1]}]"


def _value(rng):
    return rng.choice(["a", "b", "b >>> 1", "-b", "b / 3'sd2", "a + b", "2'b10", "$signed(a[1:0])"])


def _written_array(rng, word):
    size = rng.randint(2, 5)
    low, span = _span(rng, size)
    array = f"{word}_array"
    clear = f"for ({word}_k = {low}; {word}_k < {low + size}; {word}_k = {word}_k + 1)"
    writes = [
        f"{array}[{_index(rng)}]{rng.choice(['', '', '[1]', '[a[0] +: 2]'])} = {_value(rng)};"
        for _ in range(2)
    ]
    return f"""reg [3:0] {word}, {array} {span}; integer {word}_k;
  always @(a or b) begin
    {clear} {array}[{word}_k] = {word}_k;
    if (a != 5) {writes[0]} else {writes[1]}
    {writes[1]} {word} = {array}[{rng.choice([_index(rng), low, low + 1])}];
  end"""


def _wire_array(rng, word):
    low, span = _span(rng, 3)
    words = ", ".join(f"{word}_array[{low + k}] = {_value(rng)}" for k in range(3))
    return f"""wire [3:0] {word}_array {span}; assign {words};
  wire [3:0] {word} = {word}_array[{_index(rng)}];"""


def _slices(rng, word):
    def select():
        return f"[{_index(rng)}{rng.choice(['', ' +: 2', ' -: 2', ' +: 3', ' -: 3'])}]"

    return f"""reg {_span(rng, 4)[1]} {word}_bits; reg [3:0] {word};
  always @* begin
    {word}_bits = a; {word}_bits{select()} = {_value(rng)};
    {word} = {word}_bits{rng.choice(["", "", select()])};
  end"""


def _memory_file(rng, low, size, is_binary):
    text, address = "", low
    for _ in range(rng.randint(1, size + 3)):
        if address == low + size or rng.random() < 0.3:
            address = rng.randrange(low, low + size)
            text += f"@{address:x} "
        text += "".join(rng.choices("0011x", k=rng.randint(1, 4)) if is_binary else "")
        text += "" if is_binary else rng.choice("0123456789abcDEFx")
        text += rng.choice([" ", "\n", "// a/*b\n", "/* 1\n2 */", " // @0\n", "\t"])
        address += 1
    return text + "\n"


def _initialised_array(rng, word, files):
    size, is_binary = rng.randint(3, 6), rng.random() < 0.5
    low, span = _span(rng, size)
    array, high = f"{word}_array", low + size - 1
    files[f"{word}.mem"] = _memory_file(rng, low, size, is_binary)
    statements = [
        f"for ({word}_k = {low}; {word}_k <= {high}; {word}_k = {word}_k + 1) "
        f"{array}[{word}_k] = 3 * {word}_k;",
        f'$readmem{"b" if is_binary else "h"}("{word}.mem", {array}, {low}, {high});',
        f"{array}[{rng.randint(low, high)}] = {rng.randrange(16)};",
        f"{array}[{rng.randint(low, high)}][2:1] = {rng.randrange(4)};",
        f"{array}[{high}] = 6; {array}[{rng.randint(low, high)}] = ~{array}[{high}];",
    ]
    return f"""reg [3:0] {array} {span}; integer {word}_k;
  initial begin {" ".join(rng.sample(statements, rng.randint(1, 4)))} end
  wire [3:0] {word} = {array}[{_index(rng)}];"""


def module_with_arrays(seed):
    """Arrays, slices on the left and initial blocks. Returns each file's text by its name."""
    rng, files, words = Random(seed), {}, [f"w{k}" for k in range(OUTPUTS)]
    kinds = [_written_array, _wire_array, _slices, _slices]
    kinds += [partial(_initialised_array, files=files)] * 2
    lines = [HEAD, *(kind(rng, word) for kind, word in zip(kinds, words, strict=True))]
    lines.append(f"assign y = {{{', '.join(words)}}};\nendmodule{BENCH}")
    return files | {"in.v": "\n  ".join(lines)}


BENCH = f"""
module bench;
  reg [{INPUT_BITS - 1}:0] v; wire [{OUTPUTS * WIDTH - 1}:0] y; integer k;
  m it(v[5:3], v[2:0], y);
  initial for (k = 0; k < {1 << INPUT_BITS}; k = k + 1) begin #1 v = k; #1 $display("%b", y); end
endmodule
"""
