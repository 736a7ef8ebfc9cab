"""Put an approximate multiplier into a small int8 classifier, and measure what that costs.

The model and its data are made here from random numbers. It needs NumPy and Yosys.
"""

from pathlib import Path

import numpy as np

import symals

CLASSES, FEATURES, NOISE = 10, 256, 5


def samples(rng, patterns, count):
    """Noisy copies of the patterns as int8 activations, with the class of each."""
    labels = rng.integers(CLASSES, size=count)
    values = patterns[labels] + NOISE * rng.standard_normal((count, FEATURES))
    return np.clip(np.round(6 * values), -128, 127).astype(np.int8), labels


def train(activations, labels):
    """One row of int8 weights for each class: the mean of its samples."""
    means = np.array([activations[labels == k].mean(axis=0) for k in range(CLASSES)])
    return np.round(means * 127 / abs(means).max()).astype(np.int8)


def accuracy(multiplier, weights, activations, labels):
    products = symals.simulate(multiplier, w=weights, x=activations[:, None, :])["p"]
    return (products.sum(axis=2).argmax(axis=1) == labels).mean()


def main():
    rng = np.random.default_rng(0)
    patterns = rng.standard_normal((CLASSES, FEATURES))
    training, test = samples(rng, patterns, 2000), samples(rng, patterns, 2000)
    weights = train(*training)

    # The trace is every pair of operands that the multiplier meets on 100 training samples.
    pairs = np.broadcast_arrays(weights, training[0][:100, None, :])
    trace = np.stack(pairs, axis=-1).reshape(-1, 2)

    exact = symals.read(Path(__file__).with_name("signed_multiplier.v"))
    small = symals.approximate_netlist(
        exact, mean_distance=40, max_bias=0.5, trace=trace, effort="fast"
    )
    print(f"exact: {small.original_gates} gates, accuracy {accuracy(exact, weights, *test):.1%}")
    print(
        f"small: {small.gates} gates, accuracy {accuracy(small, weights, *test):.1%}, "
        f"mean distance {float(small.mean_error_distance):.1f}, bias {float(small.bias):.2f}"
    )


if __name__ == "__main__":
    main()
