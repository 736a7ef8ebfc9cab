"""From a pipelined image filter and its testbench to pictures before and after, with their PSNR.

    python examples/blur_pictures.py

It needs Icarus Verilog, NumPy and Matplotlib, and writes its files into the working folder.
"""

import subprocess
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import symals

HERE, SIDE = Path(__file__).parent, 128


def scene(seed):
    """Discs and stripes on a slope, with some noise."""
    rng, (y, x) = np.random.default_rng(seed), np.mgrid[:SIDE, :SIDE]
    picture = (x + y) * 255 / (2 * SIDE)
    for row, column, radius, grey in rng.integers(0, (SIDE, SIDE, 30, 256), (14, 4)):
        disc = (y - row) ** 2 + (x - column) ** 2 < radius**2
        picture[disc] = (grey + 25 * np.sin(x * radius / 20))[disc]
    return np.clip(picture + rng.normal(0, 8, picture.shape), 0, 255).astype(int)


def blurred(module, picture):
    """What the testbench gets from a module. It leaves its waveform in blur.vcd."""
    np.savetxt("picture.hex", picture.ravel(), fmt="%02x")
    subprocess.run(["iverilog", "-o", "bench", HERE / "blur_bench.v", module], check=True)
    subprocess.run(["vvp", "bench"], check=True, stdout=subprocess.DEVNULL)
    return np.loadtxt("blurred.txt").reshape(-1, SIDE)


def main():
    blurred(HERE / "blur.v", scene(1))
    result = symals.approximate_netlist(
        symals.read(HERE / "blur.v"),
        mean_squared_error={"pixel": 6},
        trace=Path("blur.vcd"),
        holdout="25%",
        effort="fast",
    )
    symals.write(result, "small_blur.v")

    # The search has not seen this picture.
    picture = scene(2)
    exact, close = blurred(HERE / "blur.v", picture), blurred("small_blur.v", picture)
    psnr = 10 * np.log10(255**2 / np.mean((exact - close) ** 2))
    before = f"{result.original_gates} gates, {result.original_registers} registers"
    after = f"{result.gates} gates, {result.registers} registers, PSNR {psnr:.1f} dB"
    print(f"before: {before}\nafter: {after}")

    figure, panels = pyplot.subplots(1, 3, figsize=(10, 3.6), layout="constrained")
    for panel, shown, title in zip(
        panels, (picture, exact, close), ("input", before, after), strict=True
    ):
        panel.imshow(shown, cmap="gray", vmin=0, vmax=255)
        panel.set_title(title, fontsize=10)
        panel.axis("off")
    figure.savefig("blur.png", dpi=90)


if __name__ == "__main__":
    main()
