"""Draw the guide's sigmoid, and set it against dropping low bits. Needs Yosys.

python -m benchmarks.sigmoid
"""

import math
import re
from pathlib import Path

from matplotlib.figure import Figure

import symals
from benchmarks.areas import transistors

DOCS = Path(__file__).resolve().parent.parent / "docs"
WORDS = {"inputs": 8, "outputs": 8, "signed": ["x"]}
DRAWN = 4


def sigmoid(x):
    return round(255 / (1 + math.exp(-x / 24)))


def truncated(distance):
    """The low bits tied to their middle value, which is off by at most that."""
    return symals.from_function(lambda x: sigmoid(x) & -2 * distance | distance, **WORDS)


def draw(result):
    xs = range(-128, 128)
    exact = list(map(sigmoid, xs))
    found = [int(result.cover.evaluate(f"{x % 256:08b}"), 2) for x in xs]
    figure = Figure(figsize=(7.5, 5.2), layout="constrained")
    values, errors = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    band = {"alpha": 0.25, "label": f"allowed: within {DRAWN}", "linewidth": 0}
    values.fill_between(xs, [y - DRAWN for y in exact], [y + DRAWN for y in exact], **band)
    values.plot(xs, exact, linewidth=1, label="exact")
    values.step(
        xs, found, where="mid", linewidth=1, label=f"approximate: {result.literals} literals"
    )
    values.set(ylabel="y", title="An 8-bit sigmoid")
    values.legend()
    errors.fill_between(xs, -DRAWN, DRAWN, **band)
    errors.step(
        xs, [a - b for a, b in zip(found, exact, strict=True)], "C1", where="mid", linewidth=1
    )
    errors.set(xlabel="x", ylabel="Error", ylim=(-1.5 * DRAWN, 1.5 * DRAWN))
    figure.savefig(DOCS / "images" / "sigmoid.png", dpi=100)


def main():
    table = symals.from_function(sigmoid, **WORDS)
    rows = [
        [
            "worst distance",
            "dropped bits: literals",
            "transistors",
            "symals: literals",
            "transistors",
        ],
        ["---"] * 5,
    ]
    for distance in (0, 1, 2, 4, 8):
        dropped = symals.minimize(truncated(distance) if distance else table)
        ours = symals.approximate(table, max_distance=distance)
        assert symals.compare(table, dropped).worst_error_distance == distance
        rows.append(
            [distance, dropped.literals, transistors(dropped), ours.literals, transistors(ours)]
        )
        if distance == DRAWN:
            draw(ours)
    text = "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
    block, page = f"<!-- sigmoid -->\n\n{text}\n\n<!-- end of sigmoid -->", DOCS / "guide.md"
    page.write_text(
        re.sub("<!-- sigmoid -->.*<!-- end of sigmoid -->", block, page.read_text(), flags=re.S)
    )


if __name__ == "__main__":
    main()
