"""Build a cover up from the specification's sets, where there is no exact cover to start from."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from random import Random

from symals.model.cover import Cube, sorted_cubes
from symals.model.masks import bits, negatives, ones
from symals.sets.algebra import VectorSet
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem
from symals.two_level.state import CoverState

# Primes are drawn until this share of the budget is left, so that the descent has a choice.
_AIM = 2
# The descent removes cubes, so this many times `max_cubes` may be drawn, and at least this many.
_OVERDRAFT, _LEAST_DRAWS = 4, 64
# A literal may go for errors that are this many times rarer in the cube than the budget is. With
# cheaper literals, a comparator's cubes overlap in ways that blow up its BDDs.
_PURITY = 4
# The gain of so many recent cubes says whether the rest could be enough.
_RECENT = 256
# The last few primes say how many more an exact cover needs, and may be off by this factor.
_LAST_FEW, _MARGIN = 8, 4


class Drawer:
    """Draws vectors by their weight, and makes them prime."""

    def __init__(self, problem: Problem, rng: Random) -> None:
        self._problem, self._space, self._rng = problem, problem.space, rng
        self._influence: dict[int, Counter[int]] = defaultdict(Counter)
        """For each output, how often its primes have needed each input."""

    def prime(self, output: int, wanted: VectorSet, off: VectorSet) -> int:
        """A prime around one of the `wanted` vectors. The least influential inputs go first."""
        space = self._space
        influence, minterm = self._influence[output], self.vector(output, wanted)
        order = sorted(ones(minterm), key=lambda literal: influence[literal >> 1])
        prime = space.prime(minterm, order, off, space.full)
        influence.update(literal >> 1 for literal in bits(prime))
        return prime

    def vector(self, output: int, vectors: VectorSet) -> int:
        """Uniform, since a likely vector lies in a large prime. Inputs not read are left out."""
        problem, part, full = self._problem, 0, self._space.full
        measure = problem.measure
        if not 0 < measure.of(vectors) <= problem.total:
            measure = self._space.counting
        whole = measure.of(vectors)
        for zero in ones(problem.supports.of(1 << output) & negatives(problem.inputs)):
            low = measure.of_product(part | 1 << zero, vectors, full)
            is_low = self._rng.randrange(whole) < low
            part |= 1 << zero if is_low else 2 << zero
            whole = low if is_low else whole - low
        return part


def draw_cover(problem: Problem, run: CoverRun, rng: Random) -> CoverState:
    """Cover the output that lacks the most, prime by prime, until the budget is met or hopeless."""
    state, drawer = CoverState(problem, []), Drawer(problem, rng)
    space, specification, weigh = problem.space, problem.specification, problem.measure.of
    bare, spare = list(specification.on), problem.allowed_weight // _AIM
    lacking = list(map(weigh, bare))
    recent: deque[int] = deque(maxlen=_RECENT)
    most, count_at = max(_OVERDRAFT * run.max_cubes, _LEAST_DRAWS), 0
    for slot in range(most):
        run.poll()
        # The EICs are far dearer to count than one output, and no fewer.
        if slot >= count_at or slot == run.max_cubes or not any(lacking):
            count_at = (
                slot + slot // 8 + 1
                if max(lacking) <= problem.allowed_weight
                else slot + slot // 2 + 1
            )
            _offer(state, run)
            if state.eic_weight <= problem.allowed_weight // _AIM or not any(lacking):
                break
        if _is_out_of_reach(recent, most - slot, max(lacking) - problem.allowed_weight):
            break
        output = lacking.index(max(lacking))
        part = drawer.prime(output, bare[output], specification.off[output])
        part, spill = _widened(problem, part, specification.off[output], spare)
        spare -= spill
        state.put(slot, part, 1 << output)
        bare[output] = space.minus(bare[output], space.cube(part))
        space.tidy(bare[output])
        before, lacking[output] = lacking[output], weigh(bare[output])
        recent.append(before if before > problem.total else before - lacking[output])
    _offer(state, run)
    return state


def completed(
    problem: Problem, cubes: Iterable[Cube], rng: Random, most_cubes: int, *, is_hasty: bool = False
) -> CoverState | None:
    """The cubes that meet no OFF vector, and primes for the ON vectors that they leave.

    None if that takes more than `most_cubes`; if `is_hasty`, as soon as that is likely. The set
    that many small cubes leave can have a far larger BDD than the function.
    """
    space, specification = problem.space, problem.specification
    kept = [
        Cube(cube.inputs, space.missed(cube.inputs, cube.outputs, specification.off, space.full))
        for cube in cubes
    ]
    state, drawer = CoverState(problem, sorted_cubes(kept)), Drawer(problem, rng)
    for output, bare in enumerate(map(space.minus, specification.on, state.covered)):
        forecasts: deque[int] = deque(maxlen=_LAST_FEW)
        while bare != space.empty:
            space.poll()
            if (left := most_cubes - len(state.index)) <= 0:
                return None
            part = drawer.prime(output, bare, specification.off[output])
            if is_hasty:
                forecasts.append(
                    space.count(bare) // space.counting.of_product(part, bare, space.full)
                )
                if (
                    len(forecasts) == _LAST_FEW
                    and sorted(forecasts)[(_LAST_FEW - 1) // 2] > _MARGIN * left
                ):
                    return None
            state.put(state.index.vacancy(), part, 1 << output)
            bare = space.minus(bare, space.cube(part))
    return state


def _is_out_of_reach(gains: deque[int], cubes: int, needed: int) -> bool:
    """Whether so many more cubes like the recent ones would gain less than is needed."""
    if len(gains) == _RECENT:
        return sum(gains) * cubes < needed * _RECENT
    return len(gains) >= 2 * _LAST_FEW and _MARGIN * max(gains) * cubes < needed


def _offer(state: CoverState, run: CoverRun) -> None:
    run.offer(state)
    if len(state.index) <= run.max_cubes:
        run.note_weight(state.eic_weight)


def _widened(problem: Problem, part: int, off: VectorSet, spare: int) -> tuple[int, int]:
    """The part less the literals that guard against almost nothing, and the errors that adds.

    A function can be nearly one large cube although all its primes are tiny.
    """
    measure, full, spill = problem.measure, problem.space.full, 0
    while True:
        size = measure.of_product(part, problem.lenient, full)
        most = min(spare - spill, size * problem.allowed_weight // problem.total // _PURITY)
        cheap = measure.of_flips(part, off, full, most)
        if not cheap:
            return part, spill
        literal, weight = min(cheap, key=lambda flip: flip[1])
        part, spill = part ^ 1 << literal, spill + weight
