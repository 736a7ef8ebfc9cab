"""Quick looks at a netlist, which say whether a dear certificate is worth trying.

They prove nothing.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from random import Random

from symals.accuracy.free_inputs import repeated
from symals.accuracy.sample import probing_vectors
from symals.certify.certificate import Doubts, Guess
from symals.certify.miter import Miter, Reference
from symals.certify.statistics import Observed
from symals.model.bounds import MAX_ERRORS
from symals.model.netlist import Netlist
from symals.model.requirements import Constraint, Metric
from symals.runs.threads import Crew
from symals.sets.program import CHUNK, Program, Sums, Tally
from symals.sets.vector_list import VectorList, random_vectors

# A task simulates about so many gates on a chunk each, which takes some hundredths of a second.
TASK_WORK = 20_000_000
TILE = 1 << 18
"""A trace with free inputs is simulated on about so many vectors at a time."""
# An estimate has at least so many chunks. It is made to this precision if that takes no more work.
_FEWEST_CHUNKS, _PRECISION, _MOST_WORK = 256, 0.002, 30_000_000
# A guess allows for so many standard errors. With a wider margin than the second, it is no use.
_ERRORS, _WIDEST_MARGIN = 2, 0.5
# So many vectors climb towards a limit, for so many steps, each of which flips about so many
# inputs.
_CLIMBERS, _STEPS, _FLIPS = 4 * CHUNK, 80, 2
# A miter's first ends say where a vector is wrong, is broken and is cared about.
_MITER_FLAGS = 3

Margin = Callable[[Constraint, Observed], float]
"""How far above its true mean a certificate will put a loss, as a share of the largest loss."""


def allowed_mean(reference: Reference, total: Constraint) -> Fraction:
    """As a share of the largest loss."""
    place, outputs = reference.requirements.weighting.place, reference.circuit.outputs
    vectors = 1 << reference.inputs + (place.unread if place else 0)
    return total.allowed(outputs, vectors) / vectors / total.whole(outputs)


def tally_at_random(
    reference: Reference, miter: Miter, chunks: int, rng: Random, crew: Crew
) -> Callable[[Constraint], Observed]:
    """What a sample says of any total whose loss the miter has."""
    program, numbers = Program(reference.inputs, miter.gates), list(miter.numbers.values())
    step = max(
        TASK_WORK // chunk_work(reference, program.work) // (1 if program.native else 1000), 1
    )
    sizes = [min(step, chunks - done) for done in range(0, chunks, step)]
    tasks = [
        partial(program.tally_random, numbers, 0, reference.chances, rng.getrandbits(64), size)
        for size in sizes
    ]
    drawn = chunks * CHUNK
    if free := reference.requirements.weighting.free:
        # Each row comes equally often. The bounds hold for draws that are merely independent.
        rows = reference.rows
        times = -(-TILE // rows.size)
        size, columns = times * rows.size, [repeated(k, rows.size, times) for k in rows.columns]
        seeds = [rng.getrandbits(64) for _ in range(-(-drawn // size))]

        def tally_tile(seed: int) -> Tally:
            dice = Random(seed)
            own = (dice.getrandbits(size) if k in free else old for k, old in enumerate(columns))
            return program.tally_list(numbers, 0, VectorList(size, tuple(own)))

        tasks, drawn = [partial(tally_tile, seed) for seed in seeds], size * len(seeds)
    sums: Sequence[Sums] = ()
    for tally in crew.each(tasks):
        sums = list(map(Sums.joined, sums, tally.sums)) or tally.sums
    counted = miter.counted(sums)

    def observed(total: Constraint) -> Observed:
        # A number of errors is the same share of all vectors, whatever rates are shares of.
        is_over_care = reference.requirements.weighting.over_care and total.bound != MAX_ERRORS
        vectors = counted["cares"].total if is_over_care else drawn
        return Observed.of(total, reference.circuit.outputs, counted, vectors)

    return observed


def chunk_work(reference: Reference, gates: int) -> int:
    """Of simulating a miter on one random chunk.

    Drawing an input takes as long as several gates.
    """
    return gates + 8 * reference.inputs + 50


class Scout:
    def __init__(self, reference: Reference, crew: Crew, seed: int) -> None:
        self._reference, self._crew, self._rng = reference, crew, Random(f"scout {seed}")
        self._chunks = _FEWEST_CHUNKS

    def estimate(self, netlist: Netlist, margin: Margin = lambda *_: 0) -> Guess | None:
        """What it uses of each total, on the safe side. None if a sample cannot tell."""
        reference, totals = self._reference, self._reference.requirements.totals
        alloweds = [float(allowed_mean(reference, total)) for total in totals]
        if not totals:
            return Guess(())
        miter = reference.miter(netlist, [total.metric for total in totals])
        work = chunk_work(reference, len(miter.gates.nodes))
        most = max(_MOST_WORK // work, _FEWEST_CHUNKS)
        if min(alloweds) == 0 or any(
            total.word is None and allowed * most * CHUNK < 100
            for total, allowed in zip(totals, alloweds, strict=True)
        ):
            return None
        chunks = min(self._chunks, most)
        observed = tally_at_random(reference, miter, chunks, self._rng, self._crew)
        shares, noisiest = [], 0.0
        for total, allowed in zip(totals, alloweds, strict=True):
            seen = observed(total)
            noisiest = max(noisiest, seen.standard_error / max(allowed, abs(seen.mean)))
            doubt = (_ERRORS * seen.standard_error + margin(total, seen)) / allowed
            if seen.is_signed and doubt > _WIDEST_MARGIN and chunks == most:
                return None
            share = seen.mean / allowed
            shares.append(share / max(1 - doubt, 0.01) if seen.is_signed else share + doubt)
        self._chunks = max(min(int(chunks * (noisiest / _PRECISION) ** 2), most), _FEWEST_CHUNKS)
        return Guess(tuple(shares), work=chunks * work // 2)

    def hunt(self, netlist: Netlist, doubts: Doubts) -> Guess:
        """Look for vectors that break a limit.

        Those that are further off take the others' place.
        """
        reference, rng = self._reference, doubts.rng
        words = list(reference.requirements.limits)
        metrics = [Metric.of_limit(word) for word in words]
        miter = reference.miter(netlist, metrics, seeks_errors=doubts.of_any_error)
        widths = [miter.numbers[word].bits for word in words]
        program, steps = Program(reference.inputs, miter.gates), _STEPS if words else _STEPS // 8
        flip = Fraction(1, 1 << max((reference.inputs // _FLIPS).bit_length() - 1, 2))
        trial = vectors = probing_vectors(reference.inputs, _CLIMBERS, rng)
        algebra, heights, are_broken = vectors.algebra(), list[int](), 0
        for step in range(1, steps + 1):
            *values, broken = program.values(trial)
            work = step * (4 * program.work + 500 * (reference.inputs + len(values)))
            found = _heights(values[_MITER_FLAGS:], widths, _CLIMBERS)
            lower = (
                algebra.distance(found, list(map(int.__xor__, found, heights)))[1] if heights else 0
            )
            stays = lower & ~broken | are_broken
            heights = list(map(partial(algebra.choose, stays), heights or found, found))
            kept = tuple(map(partial(algebra.choose, stays), vectors.columns, trial.columns))
            vectors, are_broken = VectorList(_CLIMBERS, kept), are_broken | broken
            if are_broken.bit_count() >= doubts.most:
                break
            flips = random_vectors([flip] * reference.inputs, _CLIMBERS, rng)
            trial = VectorList(_CLIMBERS, tuple(map(int.__xor__, kept, flips.columns)))
            self._crew.poll()
        return Guess((), vectors.some(are_broken, doubts.most, rng) if are_broken else None, work)


def _heights(planes: list[int], widths: Sequence[int], size: int) -> list[int]:
    """The distance that each vector climbs by. Each word has its share of the vectors."""
    found, rest = [0] * max(widths, default=0), iter(planes)
    for turn, width in enumerate(widths):
        own = (1 << size * (turn + 1) // len(widths)) - (1 << size * turn // len(widths))
        for position in range(width):
            found[position] |= next(rest) & own
    return found
