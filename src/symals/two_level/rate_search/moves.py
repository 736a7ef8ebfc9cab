"""The moves of the local search.

Each edits the cover around one cube and says whether the result is worth an exact recount. Most
give up on an estimate, before any edit.
"""

from collections.abc import Callable
from typing import TypeAlias

from symals.model import masks
from symals.model.masks import bits
from symals.two_level.rate_search.move_steps import MoveSteps

Move: TypeAlias = Callable[[MoveSteps, int], bool]

# New errors often free other cubes too, which no estimate sees. So a move may go ahead although
# it looks this many times its cube's cost too dear, rarely by much.
_HOPE = 1.5
# A literal is not even looked at if it costs more than absorbing this many cubes would save.
_ABSORBED_CUBES = 2
# How often a move is on all of a cube's outputs, and not just one.
_WHOLE_CUBE_CHANCE = 0.6
# A repair is not started unless it could buy this many literals for each wrong output.
_REPAIR_LITERALS = 2.0


def widen(steps: MoveSteps, slot: int) -> bool:
    """Drop an input literal and pay for the errors."""
    edit, state = steps.edit, steps.state
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    spare = steps.ceiling - state.cost + _hope(steps, slot)
    most = steps.weight_for(spare + _ABSORBED_CUBES * state.cost_of(slot))
    choices = []
    for literal, weight in edit.prices_of_literals(inputs, outputs, most):
        wider, charge = inputs ^ 1 << literal, steps.charge(weight)
        gain = 1
        if charge > gain + spare:
            gain += sum(map(state.cost_of, steps.cores.absorbed(slot, wider, outputs)))
        if charge <= gain + spare:
            choices.append((wider, charge))
    if not choices:
        return False
    wider, charge = steps.any_of(choices)
    spill = edit.spill(wider, outputs)
    hull = edit.hull(spill, wider) if charge else None
    steps.pay(spill, charge)
    steps.place(slot, steps.grow(wider, outputs), outputs)
    if hull is not None:
        steps.collect(hull)
    return True


def drop(steps: MoveSteps, slot: int) -> bool:
    """Drop a cube, or one of its outputs, and pay for the errors."""
    edit, state = steps.edit, steps.state
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    lowered = _some_outputs(steps, outputs)
    unique = edit.unique(slot, lowered)
    charge, left = steps.charge(edit.price(unique)), outputs ^ lowered
    spare = steps.ceiling + _hope(steps, slot) - state.cost - charge
    spare += state.cost_of(slot)
    if spare < 0:
        return False
    inputs = steps.grow(inputs, left) if left else 0
    if spare < edit.problem.cost(inputs, left):
        return False
    hull = edit.hull(unique, edit.index.inputs[slot]) if charge else None
    steps.pay(unique, charge)
    edit.put(slot, inputs, left)
    if hull is not None:
        steps.collect(hull)
    return True


def reshape(steps: MoveSteps, slot: int) -> bool:
    """Reduce a cube to its core and grow it another way."""
    edit, index, cores = steps.edit, steps.index, steps.cores.index
    before = index.inputs[slot], index.outputs[slot]
    inputs, outputs = edit.core(slot)
    cores.put(slot, inputs, outputs)
    if not outputs:
        edit.remove(slot)
        return True
    if (inputs, outputs) != before:
        inputs = steps.grow(inputs, outputs, last=~before[0])
    if (inputs, outputs) == before:
        return False
    steps.place(slot, inputs, outputs)
    return True


def dissolve(steps: MoveSteps, slot: int) -> bool:
    """Stretch a neighbour over a vector that only this cube covers, then shrink or drop it."""
    edit, index, space = steps.edit, steps.index, steps.edit.space
    inputs, outputs = index.inputs[slot], index.outputs[slot]
    lowered = _some_outputs(steps, outputs)
    need = edit.unpaid(edit.unique(slot, lowered))
    if need == space.empty:
        edit.put(slot, inputs, outputs ^ lowered)
        return True
    minterm, wanted = steps.member(need), lowered
    if lowered.bit_count() > 1:
        wanted = sum(
            1 << j for j in bits(lowered) if space.holds(edit.unique(slot, 1 << j), minterm)
        )
    minterm &= edit.problem.supports.of(wanted) | inputs
    if not steps.stretch(minterm, wanted, edit.problem.hull(need, inputs), spared=slot):
        return False
    core, needed = edit.core(slot)
    if not needed:
        edit.remove(slot)
    elif steps.random() < 0.5:
        steps.place(slot, steps.grow(core, needed, last=~inputs), needed)
    else:
        left = index.outputs[slot] & ~lowered
        edit.put(slot, steps.grow(index.inputs[slot], left) if left else 0, left)
        return steps.mend(lowered)
    return True


def narrow(steps: MoveSteps, slot: int) -> bool:
    """Add a literal that sheds wrong vectors."""
    edit, state, space = steps.edit, steps.state, steps.edit.space
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    wrong = edit.spill(inputs, outputs)
    if wrong == space.empty or not (
        free := edit.problem.supports.of(outputs) & ~masks.both_phases(inputs)
    ):
        return False
    literal = steps.any_of(bits(free & ~steps.member(wrong)))
    half = space.literals[literal ^ 1]
    shed = wrong & half
    steps.ceiling += min(steps.charge(edit.problem.measure.of(shed)), steps.price)
    lost = edit.price(edit.unique(slot, outputs) & half)
    if state.cost + 1 + min(steps.charge(lost), state.cost_of(slot) / 2) > steps.ceiling:
        return False
    edit.revoke(shed)
    edit.put(slot, steps.grow(inputs | 1 << literal, outputs, last=1 << literal), outputs)
    if lost and steps.random() < 0.5:
        steps.mend(outputs)
    return True


def repair(steps: MoveSteps, _: int) -> bool:
    """Make every output right on an EIC, and one of them on a random region around it."""
    edit, space, wrong = steps.edit, steps.edit.space, steps.state.count.wrong
    erring = [j for j, vectors in enumerate(wrong) if vectors != space.empty]
    if not erring:
        return False
    vectors = wrong[steps.any_of(erring)]
    minterm = steps.member(vectors)
    outputs = sum(1 << j for j in erring if space.holds(wrong[j], minterm))
    minterm &= edit.problem.supports.of(outputs)
    random, looseness = steps.random, steps.random() ** 2
    revoked = vectors & space.cube(
        sum(1 << k for k in masks.ones(minterm) if random() >= looseness)
    )
    steps.ceiling += min(steps.charge(edit.problem.measure.of(revoked)), steps.price)
    if steps.state.cost + _REPAIR_LITERALS * outputs.bit_count() > steps.ceiling:
        return False
    edit.revoke(revoked)
    opened = outputs
    for slot in edit.index.meeting(minterm, outputs):
        opened |= edit.index.outputs[slot]
        _keep_out(steps, slot, minterm, outputs)
    return steps.mend(opened)


def _keep_out(steps: MoveSteps, slot: int, minterm: int, outputs: int) -> None:
    """Stop a cube from driving `outputs` on `minterm`, losing as little else as it can."""
    edit = steps.edit
    inputs, driven = edit.index.inputs[slot], edit.index.outputs[slot]
    core, needed = edit.core(slot)
    away = masks.both_phases(minterm & ~inputs) & ~minterm & ~masks.both_phases(inputs)
    if not needed:
        edit.remove(slot)
    elif not away:
        edit.put(slot, inputs, driven & ~outputs)
    else:
        literal = steps.any_of(bits(away & core or away & ~masks.both_phases(core) or away))
        edit.put(slot, steps.grow(inputs | 1 << literal, driven, last=1 << literal), driven)


def _some_outputs(steps: MoveSteps, outputs: int) -> int:
    whole = steps.random() < _WHOLE_CUBE_CHANCE
    return outputs if whole else 1 << steps.any_of(bits(outputs))


def _hope(steps: MoveSteps, slot: int) -> float:
    """From 0 to nine times `_HOPE` times the cube's cost, and mostly below once that."""
    return _HOPE * steps.state.cost_of(slot) * (1 / (steps.random() + 0.1) - 1 / 1.1)


ERROR_MOVES: dict[Move, int] = {widen: 16, drop: 8, narrow: 4, repair: 3}
"""Moves that trade errors for literals, with how often each is drawn. Cheap ones come most."""
SHAPE_MOVES: dict[Move, int] = {reshape: 8, dissolve: 8}
"""Moves that cover the same vectors another way."""
