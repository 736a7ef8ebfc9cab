"""The moves of the local search.

Each edits the cover around one cube and says whether the result is worth an exact recount. Most
give up on an estimate, before any edit.
"""

from collections.abc import Callable
from typing import TypeAlias

from symals.algorithms.search.regrow import Regrower
from symals.model import masks
from symals.model.masks import bits, ones

Move: TypeAlias = Callable[[Regrower, int], bool]

# New errors often free other cubes too, which no estimate sees. So a move may go ahead although
# it looks this many times its cube's cost too dear, rarely by much.
_WIDEN_HOPE = 2.0
_DROP_HOPE = 0.6
_WHOLE_CUBE_CHANCE = 0.6
_SHARING_CHANCE = 0.3
_LOWERING_CHANCE = 0.3
# A repair is not started unless it could buy this many literals for each wrong output.
_REPAIR_LITERALS = 2.0


def widen(editor: Regrower, slot: int) -> bool:
    """Drop an input literal and pay for the errors."""
    coverage = editor.coverage
    inputs, outputs = coverage.index.inputs[slot], coverage.index.outputs[slot]
    if not inputs:
        return False
    wider = inputs ^ 1 << editor.any_of(bits(inputs))
    spill = coverage.new_errors(coverage.spill(wider, outputs))
    charge = editor.charge(spill)
    gain = 1 + sum(coverage.cost_of(k) for k in editor.cores.absorbed(wider, outputs) if k != slot)
    if coverage.cost + charge - gain > editor.ceiling + _WIDEN_HOPE * _luck(editor, slot):
        return False
    editor.pay(spill, charge)
    editor.place(slot, editor.grow(wider, outputs), outputs)
    if charge:
        editor.collect(spill)
    return True


def drop(editor: Regrower, slot: int) -> bool:
    """Drop a cube, or one of its outputs, and pay for the errors."""
    coverage = editor.coverage
    inputs, outputs = coverage.index.inputs[slot], coverage.index.outputs[slot]
    lowered = _some_outputs(editor, outputs)
    lost = coverage.new_errors(coverage.unique(slot, lowered))
    charge, left = editor.charge(lost), outputs ^ lowered
    spare = editor.ceiling + _DROP_HOPE * _luck(editor, slot) - coverage.cost - charge
    if spare + coverage.cost_of(slot) < 0:
        return False
    inputs = editor.grow(inputs, left) if left else 0
    if spare + coverage.cost_of(slot) - coverage.problem.cost(inputs, left) < 0:
        return False
    editor.pay(lost, charge)
    coverage.put(slot, inputs, left)
    if charge:
        editor.collect(lost)
    return True


def reshape(editor: Regrower, slot: int) -> bool:
    """Reduce a cube to its core and grow it another way, at times toward another output."""
    coverage, index, cores = editor.coverage, editor.coverage.index, editor.cores.index
    before = index.inputs[slot], index.outputs[slot]
    editor.cores.refresh([slot])
    inputs, outputs = cores.inputs[slot], cores.outputs[slot]
    if not outputs:
        coverage.remove(slot)
        return True
    if editor.rng.random() < _SHARING_CHANCE and (
        others := cores.near(inputs) & ~index.driving(outputs)
    ):
        other = editor.any_of(ones(others))
        wider, more = inputs & cores.inputs[other], outputs | cores.outputs[other]
        if coverage.fits(wider, more):
            inputs, outputs = wider, more
        elif coverage.fits(inputs, more):
            outputs = more
    if (inputs, outputs) != before:
        inputs = editor.grow(inputs, outputs, last=~before[0])
    if (inputs, outputs) == before:
        return False
    editor.place(slot, inputs, outputs)
    return True


def dissolve(editor: Regrower, slot: int) -> bool:
    """Stretch a neighbour over a vector that only this cube covers, then shrink or drop it."""
    coverage, index, space = editor.coverage, editor.coverage.index, editor.coverage.space
    inputs, outputs = index.inputs[slot], index.outputs[slot]
    lowered = _some_outputs(editor, outputs)
    need = coverage.new_errors(coverage.unique(slot, lowered))
    if need == space.empty:
        coverage.put(slot, inputs, outputs ^ lowered)
        return True
    minterm = editor.member(need)
    point = space.cube(minterm)
    wanted = sum(1 << j for j in bits(lowered) if point & coverage.sole[j] != space.empty)
    minterm &= coverage.problem.support(wanted)
    if not editor.stretch(minterm, wanted, coverage.problem.hull(need, inputs), spared=1 << slot):
        return False
    core, needed = editor.cores.compute(slot)
    if not needed:
        coverage.remove(slot)
    elif editor.rng.random() < 0.5:
        editor.place(slot, editor.grow(core, needed, last=~inputs), needed)
    else:
        left = index.outputs[slot] & ~lowered
        coverage.put(slot, editor.grow(index.inputs[slot], left) if left else 0, left)
        return editor.mend(lowered)
    return True


def narrow(editor: Regrower, slot: int) -> bool:
    """Add a literal that sheds wrong vectors."""
    coverage, space = editor.coverage, editor.coverage.space
    inputs, outputs = coverage.index.inputs[slot], coverage.index.outputs[slot]
    wrong = coverage.spill(inputs, outputs)
    free = coverage.problem.support(outputs) & ~masks.both_phases(inputs)
    if wrong == space.empty or not free:
        return False
    literal = editor.any_of(bits(free & ~editor.member(wrong)))
    shed = space.literals[literal ^ 1]
    editor.ceiling += min(editor.charge(wrong & shed), editor.price)
    lost = coverage.new_errors(coverage.unique(slot, outputs) & shed)
    if coverage.cost + 1 + min(editor.charge(lost), coverage.cost_of(slot) / 2) > editor.ceiling:
        return False
    coverage.revoke(wrong & shed)
    coverage.put(slot, editor.grow(inputs | 1 << literal, outputs, last=1 << literal), outputs)
    if lost != space.empty and editor.rng.random() < 0.5:
        editor.mend(outputs)
    return True


def repair(editor: Regrower, _: int) -> bool:
    """Make every output right on an EIC, and one of them on a random region around it."""
    coverage, space, index = editor.coverage, editor.coverage.space, editor.coverage.index
    erring = [j for j in range(coverage.problem.outputs) if coverage.wrong(j) != space.empty]
    if not erring:
        return False
    wrong = coverage.wrong(editor.any_of(erring))
    minterm = editor.member(wrong)
    point = space.cube(minterm)
    coverage.work += len(erring)
    outputs = sum(1 << j for j in erring if coverage.wrong(j) & point != space.empty)
    minterm &= coverage.problem.support(outputs)
    random, looseness = editor.rng.random, editor.rng.random() ** 2
    revoked = wrong & space.cube(sum(1 << k for k in bits(minterm) if random() >= looseness))
    editor.ceiling += min(editor.charge(revoked), editor.price)
    if coverage.cost + _REPAIR_LITERALS * outputs.bit_count() > editor.ceiling:
        return False
    coverage.revoke(revoked)
    opened = outputs
    for slot in ones(index.meeting(minterm) & index.driving(outputs)):
        opened |= index.outputs[slot]
        _keep_out(editor, slot, minterm, outputs)
    return editor.mend(opened)


def _keep_out(editor: Regrower, slot: int, minterm: int, outputs: int) -> None:
    """Stop a cube from driving `outputs` on `minterm`, losing as little else as it can."""
    coverage = editor.coverage
    inputs, driven = coverage.index.inputs[slot], coverage.index.outputs[slot]
    core, needed = editor.cores.compute(slot)
    away = masks.both_phases(minterm & ~inputs) & ~minterm & ~masks.both_phases(inputs)
    if not needed:
        coverage.remove(slot)
    elif not away or (driven & ~outputs and editor.rng.random() < _LOWERING_CHANCE):
        coverage.put(slot, inputs, driven & ~outputs)
    else:
        literal = editor.any_of(bits(away & core or away & ~masks.both_phases(core) or away))
        coverage.put(slot, editor.grow(inputs | 1 << literal, driven, last=1 << literal), driven)


def _some_outputs(editor: Regrower, outputs: int) -> int:
    whole = editor.rng.random() < _WHOLE_CUBE_CHANCE
    return outputs if whole else 1 << editor.any_of(bits(outputs))


def _luck(editor: Regrower, slot: int) -> float:
    """From 0 to nine times the cube's cost, and mostly below one."""
    return editor.coverage.cost_of(slot) * (1 / (editor.rng.random() + 0.1) - 1 / 1.1)


ERROR_MOVES: dict[Move, int] = {widen: 16, drop: 8, narrow: 4, repair: 3}
"""Moves that trade errors for literals, with how often each is drawn. Cheap ones come most."""
SHAPE_MOVES: dict[Move, int] = {reshape: 8, dissolve: 8}
"""Moves that cover the same vectors another way."""
