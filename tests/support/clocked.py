"""Random clocked modules, traces for them, and Icarus to run both."""

from random import Random

from tests.support.outside import tool

INPUTS = {"rst": 1, "go": 1, "ready": 1, "a": 4, "b": 3}
HEAD = """module m(input clk, rst, go, ready, input [3:0] a, input [2:0] b,
  output valid, output [8:0] y);"""
_RESETS = {
    "none": ("", "1'b0"),
    "synchronous": ("", "rst"),
    "asynchronous": (" or posedge rst", "rst"),
}


def module(seed):
    """Also says whether its data has a loop."""
    rng = Random(seed)
    events, reset = _RESETS[rng.choice(list(_RESETS))]
    enable = rng.choice(["1'b1", "go", "!valid || ready"])
    has_loop, stages = reset == "rst" and rng.random() < 0.3, rng.randint(2, 4)
    initial = rng.choice(["", "", " = 0", " = 5"]) if reset == "rst" else " = 0"
    lines = [HEAD, f"reg [{stages - 1}:0] flags{initial};", f"assign valid = flags[{stages - 1}];"]
    lines.append(f"always @(posedge clk{events}) if ({reset}) flags <= 0;")
    lines.append(f"  else if ({enable}) flags <= {{flags, go}};")
    words = ["a", "b"]
    for stage in range(stages):
        name, last = f"r{stage}", words[-1]
        other = rng.choice(words)
        value = rng.choice(
            [
                f"{last} + {other} * {rng.randint(2, 11)}",
                f"{last} * {rng.randint(3, 13)} + {rng.randrange(9)}",
                f"a * b + {last}",
                f"{last} > {other} ? {last} - {other} : {other} - {last}",
            ]
        )
        if has_loop and stage == stages - 2:
            value = f"({name} >> 1) + ({name} >> 2) + a * 5 + {last}"
        lines.append(f"reg [8:0] {name}{initial};")
        if (has_loop and stage <= stages - 2) or rng.random() < 0.75:
            lines.append(
                f"always @(posedge clk{events}) if ({reset}) {name} <= {rng.choice([0, 0, 6])};"
            )
            lines.append(f"  else if ({enable}) {name} <= {value};")
        else:
            lines.append(f"always @(posedge clk) if ({enable}) {name} <= {value};")
        words.append(name)
    output = rng.choice(
        [words[-1], words[-1], f"valid ? {words[-1]} : 0", f"{words[-1]} + {words[-2]}"]
    )
    return "\n".join([*lines, f"assign y = {output};", "endmodule", ""]), has_loop


def trace(seed, cycles=400):
    """With a long reset at the start and one later, short ones, and stalls."""
    rng, rows = Random(seed), []
    for cycle in range(cycles):
        is_reset = cycle % 200 < 7 or rng.random() < 0.02
        controls = is_reset, rng.random() < 0.8, rng.random() < 0.7
        rows.append((*map(int, controls), rng.randrange(16), rng.randrange(8)))
    return rows


def run(folder, file, rows, *more_files):
    """`valid` and `y` before each edge, with None for x."""
    lines = (
        "".join(f"{k:0{n}b}" for k, n in zip(row, INPUTS.values(), strict=True)) for row in rows
    )
    (folder / "rows.txt").write_text("\n".join(lines) + "\n")
    (folder / "bench.v").write_text(f"""module bench;
      reg clk = 0, rst, go, ready; reg [3:0] a; reg [2:0] b; wire valid; wire [8:0] y;
      reg [9:0] rows [0:{len(rows) - 1}]; integer k;
      m it(clk, rst, go, ready, a, b, valid, y);
      initial begin
        $readmemb("rows.txt", rows);
        for (k = 0; k < {len(rows)}; k = k + 1) begin
          #1 {{rst, go, ready, a, b}} = rows[k];
          #1 $display("%0d %0d", valid, y); clk = 1; #1 clk = 0;
        end
      end
    endmodule""")
    tool(
        "iverilog", "-g2012", "-s", "bench", "-o", "bench", *more_files, "bench.v", file, cwd=folder
    )
    printed = tool("vvp", "-n", "bench", cwd=folder).splitlines()
    return [tuple(int(k) if k.isdigit() else None for k in line.split()) for line in printed]
