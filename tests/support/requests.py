"""Random requests with every bound and weighting, and a check of the promise by brute force."""

from fractions import Fraction

import attrs
from hypothesis import strategies as st

from symals import Circuit
from tests.support import brute, strategies

BOUNDS = {
    "error_rate": ("0", "0.2", "0.5"),
    "max_distance": (0, 1, 2),
    "mean_distance": ("0.25", "1"),
    "max_hamming_distance": (0, 1, 2),
    "mean_hamming_distance": ("0.2", "0.75"),
    "mean_squared_error": ("0", "0.5", "3"),
    "mean_relative_error": ("0", "0.1", "0.4"),
    "max_bias": ("0", "0.125", "0.5"),
}
FIGURES = {
    "error_rate": "error_probability",
    "max_distance": "worst_error_distance",
    "mean_distance": "mean_error_distance",
    "max_bias": "bias",
    "max_hamming_distance": "worst_hamming_distance",
}


@st.composite
def requests(draw, bounds=tuple(BOUNDS), others=tuple(BOUNDS)):
    """A circuit and keywords, with at least one of `bounds`."""
    circuit = draw(strategies.circuits(5, 3) | strategies.tables())
    n, m = circuit.inputs, circuit.outputs
    inverted = draw(st.sampled_from([0, 0, 1, 2**m - 1]))
    circuit = Circuit(
        attrs.evolve(circuit.cover, inverted=inverted), circuit.dont_care, circuit.off
    )
    chosen = {
        draw(st.sampled_from(bounds)),
        *draw(st.lists(st.sampled_from(others), max_size=2)),
    }
    asked = {name: draw(st.sampled_from(BOUNDS[name])) for name in sorted(chosen)}
    traces = st.dictionaries(st.sampled_from(brute.vectors(n)), st.integers(1, 9), min_size=1)
    weightings = {"trace": traces, "input_probabilities": strategies.probabilities(n)}
    if weighting := draw(st.sampled_from([None, *weightings])):
        asked[weighting] = draw(weightings[weighting])
    return circuit, asked | {
        "rate_over": draw(st.sampled_from(["all", "care"])),
        "bit_order": draw(st.permutations(range(m)))[: draw(st.integers(1, m))],
        "signed": draw(st.booleans()),
        "protected": draw(st.none() | st.lists(strategies.parts(n), max_size=1)),
        "exact_outputs": draw(st.just(()) | st.sets(st.integers(0, m - 1), max_size=1)),
    }


def measured(circuit, design, asked):
    """The value of each bound's measure."""
    every = brute.vectors(circuit.inputs)
    chances = asked.get("input_probabilities") or [Fraction(1, 2)] * circuit.inputs
    weights = asked.get("trace") or {v: brute.chance(v, chances) for v in every}
    counts = asked.get("rate_over", "all") == "all"
    total = sum(w for v, w in weights.items() if counts or brute.expected(circuit, v).strip("-"))
    word = asked["bit_order"], asked.get("signed", False)
    distances = {v: brute.distance(circuit, design, v, *word) for v in every}

    def mean(value):
        return Fraction(sum(weight * value(v) for v, weight in weights.items())) / (total or 1)

    return {
        "error_rate": mean(lambda v: bool(brute.wrong_outputs(circuit, design, v))),
        "max_distance": max(distances.values()),
        "mean_distance": mean(distances.get),
        "max_hamming_distance": max(len(brute.wrong_outputs(circuit, design, v)) for v in every),
        "mean_hamming_distance": mean(lambda v: len(brute.wrong_outputs(circuit, design, v))),
        "mean_squared_error": mean(lambda v: distances[v] ** 2),
        "mean_relative_error": mean(lambda v: brute.relative_error(circuit, design, v, *word)),
        "max_bias": mean(lambda v: brute.difference(circuit, design, v, *word)),
    }


def assert_promise_is_kept(circuit, asked, result, design):
    for name, value in measured(circuit, design, asked).items():
        reported = getattr(result, FIGURES.get(name, name))
        assert reported == value or (reported is None and name not in asked), name
        assert name not in asked or abs(value) <= Fraction(asked[name]), name
    assert is_within_limits(circuit, asked, design)


def is_within_limits(circuit, asked, design, vectors=None):
    exact = set(asked["exact_outputs"])
    if not {"error_rate", "mean_hamming_distance", "max_hamming_distance"} & {
        *asked,
        asked.get("minimize", "").replace("-", "_"),
    }:
        exact |= set(range(circuit.outputs)) - set(asked["bit_order"])
    word = asked["bit_order"], asked.get("signed", False)
    for vector in vectors or brute.vectors(circuit.inputs):
        wrong = brute.wrong_outputs(circuit, design, vector)
        is_protected = any(brute.matches(part, vector) for part in asked["protected"] or ())
        is_too_far = brute.distance(circuit, design, vector, *word) > asked.get("max_distance", 99)
        is_too_far |= len(wrong) > asked.get("max_hamming_distance", 99)
        if is_too_far or (wrong if is_protected else wrong & exact):
            return False
    return True
