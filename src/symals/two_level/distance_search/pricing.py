"""The temperature and the prices of one walk on a cover, round by round."""

from symals.model.size import occupancy_of
from symals.runs.steering import excess, room_pressure, steered
from symals.two_level.distance_search.walk import CubeWalk, Prices, Rules

UNLIMITED = (1 << 62) - 1

# The last temperature, as a share of the mean cube's size.
_LAST_HEAT = 0.07
# Each total starts out worth the cover this many times. A walk never wins back the high bits that
# it gives up while errors are too cheap.
_FIRST_WORTH = 3
# Over one run a total's price can move by e to this power, and the fine by half as much.
_STEERING = 20
# The fine for a vector beyond a limit, as a share of the mean cube's size. It is steered so that at
# first there are so many such vectors for each cube, and in the end none.
_FIRST_FINE, _VIOLATIONS_PER_CUBE = 0.2, 0.1
# A vector's own fine grows by this share of that while it stays so, and keeps this share a round.
_FINE_STEP, _FINE_MEMORY = 0.2, 0.9
# The terms of an output that is just full get cheaper at this pressure, so that others are tried.
_FULL_OUTPUT = -0.05
# A bias is measured in its bound, or in this share of a bound on the mean distance, and counts as
# at most so many of those. This share of it stays in its price after each round.
_BIAS_SCALE, _MOST_BIAS, _BIAS_MEMORY = 0.05, 10, 0.1


class Pricing:
    def __init__(self, rules: Rules, size: int, frozen: int, inputs: int) -> None:
        """No cube may drive the `frozen` outputs."""
        self._rules, self._frozen, self._inputs = rules, frozen, max(inputs, 1)
        self._worths = [float(_FIRST_WORTH * max(size, self._inputs))] * len(rules.totals)
        """What all of each total is worth."""
        self._fine, self._pull = _FIRST_FINE, 0.0
        """The second is the part of a bias's price that has built up, in temperatures."""
        self._by_output = [1.0] * rules.outputs
        """The share of its full price that a term on each output costs."""

    def has_landed(self, walk: CubeWalk) -> bool:
        """Whether the walk is within all of its limits."""
        rules = self._rules
        return (
            not walk.violations
            and all(
                abs(k) <= total.allowed for k, total in zip(walk.totals, rules.totals, strict=True)
            )
            and max(self._occupancy(walk), *map(occupancy_of, walk.by_output, rules.most_by_output))
            <= 1
        )

    def next(self, walk: CubeWalk, done: float, step: float, heat: float) -> Prices:
        """`done` is the share of the run that is over, and `step` that of one round."""
        rules, totals, power = self._rules, self._rules.totals, _STEERING * step
        # Most of what a walk gained shows only once it is back within the budget.
        haste = 1 if done < 1 else 10
        pressures = [
            excess(abs(k), total.allowed) for k, total in zip(walk.totals, totals, strict=True)
        ]
        room = room_pressure(self._occupancy(walk))
        if rules.most_by_output[0] < UNLIMITED:
            room = min(room, self._steer_outputs(walk, done, haste * power))
        if rules.goal >= 0:
            # Landing within the size comes first: the best cover is within the budget in any case.
            pressures[rules.goal] = room if done == 1 else max(pressures[rules.goal], room)
        self._worths = [
            steered(worth, pressure, haste * power)
            for worth, pressure in zip(self._worths, pressures, strict=True)
        ]
        aim = (_VIOLATIONS_PER_CUBE * walk.terms * (1 - done) + 0.5) * (done < 1)
        self._fine = steered(self._fine, excess(walk.violations, aim), power / 2)
        mean_cube = walk.size / walk.terms if walk.terms else self._inputs + rules.connection_size
        temperature = mean_cube * (heat + (_LAST_HEAT - heat) * done)
        by_total = [
            temperature * self._bias_price(walk, position)
            if total.is_signed
            else worth / (total.allowed or 0.01)
            for position, (total, worth) in enumerate(zip(totals, self._worths, strict=True))
        ]
        return Prices(
            temperature=temperature,
            literal=1,
            term=rules.term_size,
            by_output=[
                UNLIMITED if self._frozen >> j & 1 else share * rules.connection_size
                for j, share in enumerate(self._by_output)
            ],
            by_total=by_total,
            least_fine=self._fine * mean_cube,
            fine_step=_FINE_STEP * self._fine * mean_cube * haste,
            fine_memory=_FINE_MEMORY if done < 1 else 1,
        )

    def _bias_price(self, walk: CubeWalk, position: int) -> float:
        """It has the bias's sign, and grows for as long as that stays, so the walk swings through
        0."""
        totals, bias = self._rules.totals, walk.totals[position]
        distances = [
            k.allowed
            for k in totals
            if k.quantity == totals[position].quantity and not (k.is_squared or k.is_relative)
        ]
        scale = max(
            max(distances) * _BIAS_SCALE, totals[position].allowed, abs(bias) / _MOST_BIAS, 1e-9
        )
        self._pull += _BIAS_MEMORY * bias / scale
        return (bias / scale + self._pull) / scale

    def _occupancy(self, walk: CubeWalk) -> float:
        rules = self._rules
        return max(
            occupancy_of(walk.literals, rules.most_literals),
            occupancy_of(walk.terms, rules.most_terms),
        )

    def _steer_outputs(self, walk: CubeWalk, done: float, power: float) -> float:
        """Terms get dearer on outputs that have too many. The dearest keeps the full price.

        Returns the pressure on the errors that makes up for that.
        """
        pressures = [
            0.1 if used > most else _FULL_OUTPUT * (1 - done) if used == most else -0.1
            for used, most in zip(walk.by_output, self._rules.most_by_output, strict=True)
        ]
        shares = [steered(*pair, power) for pair in zip(self._by_output, pressures, strict=True)]
        dearest = max(range(len(shares)), key=shares.__getitem__)
        self._by_output = [max(share / shares[dearest], 0.01) for share in shares]
        return -pressures[dearest]
