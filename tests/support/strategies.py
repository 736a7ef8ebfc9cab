from fractions import Fraction

from hypothesis import strategies as st

from symals import Circuit, Cover, Cube
from tests.support import brute


def parts(inputs):
    return st.text("01-", min_size=inputs, max_size=inputs)


def cubes(inputs, outputs):
    driven = st.integers(1, 2**outputs - 1).map(lambda mask: f"{mask:0{outputs}b}")
    return st.builds(lambda a, b: Cube.parse(f"{a} {b}"), parts(inputs), driven)


def covers(inputs, outputs, most=10, least=0):
    lists = st.lists(cubes(inputs, outputs), min_size=least, max_size=most)
    return lists.map(lambda found: Cover(inputs, outputs, found))


def probabilities(inputs):
    one = st.sampled_from([0, 1, *map(Fraction, ("1/2", "1/3", "9/10", "1/7"))]).map(Fraction)
    return st.lists(one, min_size=inputs, max_size=inputs)


@st.composite
def circuits(draw, most_inputs=6, least_inputs=1):
    inputs, outputs = draw(st.integers(least_inputs, most_inputs)), draw(st.integers(1, 3))
    on = draw(covers(inputs, outputs, 12, least=draw(st.sampled_from([0, 4, 4]))))
    free = draw(st.none() | covers(inputs, outputs, 2, least=1))
    off = None
    if draw(st.integers(0, 3)) == 3:
        chosen = draw(st.lists(st.sampled_from(brute.vectors(inputs)), max_size=20))
        zeros = [(v, brute.actual(on, v).translate(str.maketrans("01", "10"))) for v in chosen]
        off = Cover(inputs, outputs, [Cube.parse(f"{v} {z}") for v, z in zeros if "1" in z])
    return Circuit(on, free, off)


@st.composite
def tables(draw):
    """Circuits that list single vectors, and leave all others free."""
    inputs, outputs = draw(st.integers(2, 6)), draw(st.integers(1, 3))
    values = st.text("01", min_size=outputs, max_size=outputs)
    rows = draw(st.dictionaries(st.sampled_from(brute.vectors(inputs)), values, min_size=3))
    on, off = (
        Cover.from_rows(f"{vector} {value.translate(marks)}" for vector, value in rows.items())
        for marks in ({}, str.maketrans("01", "10"))
    )
    return Circuit(on, off=off)
