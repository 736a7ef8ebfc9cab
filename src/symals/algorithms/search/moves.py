"""The moves of the local search.

Each edits the cover around one cube and says whether the result is worth an exact recount. Most
give up on an estimate, before any edit.
"""

from collections.abc import Callable
from typing import TypeAlias

from symals.algorithms.search.regrow import Regrower
from symals.model import masks
from symals.model.masks import bits

Move: TypeAlias = Callable[[Regrower, int], bool]

# New errors often free other cubes too, which no estimate sees. So a move may go ahead although
# it looks this many times its cube's cost too dear, rarely by much.
_HOPE = 1.5
# A literal is not even looked at if it costs more than absorbing this many cubes would save.
_ABSORBED_CUBES = 2
_WHOLE_CUBE_CHANCE = 0.6
_SHARING_CHANCE = 0.3
_LOWERING_CHANCE = 0.3
# A repair is not started unless it could buy this many literals for each wrong output.
_REPAIR_LITERALS = 2.0


def widen(editor: Regrower, slot: int) -> bool:
    """Drop an input literal and pay for the errors."""
    edit, state = editor.edit, editor.state
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    spare = editor.ceiling - state.cost + _hope(editor, slot)
    most = editor.errors_for(spare + _ABSORBED_CUBES * state.cost_of(slot))
    choices = []
    for literal, errors in edit.prices_of_literals(inputs, outputs, most):
        wider, charge = inputs ^ 1 << literal, editor.charge(errors)
        gain = 1 + sum(map(state.cost_of, editor.cores.absorbed(slot, wider, outputs)))
        if charge <= gain + spare:
            choices.append((wider, charge))
    if not choices:
        return False
    wider, charge = editor.any_of(choices)
    spill = edit.spill(wider, outputs)
    hull = edit.hull(spill, wider) if charge else None
    editor.pay(spill, charge)
    editor.place(slot, editor.grow(wider, outputs), outputs)
    if hull is not None:
        editor.collect(hull)
    return True


def drop(editor: Regrower, slot: int) -> bool:
    """Drop a cube, or one of its outputs, and pay for the errors."""
    edit, state = editor.edit, editor.state
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    lowered = _some_outputs(editor, outputs)
    unique = edit.unique(slot, lowered)
    charge, left = editor.charge(edit.price(unique)), outputs ^ lowered
    spare = editor.ceiling + _hope(editor, slot) - state.cost - charge
    spare += state.cost_of(slot)
    if spare < 0:
        return False
    inputs = editor.grow(inputs, left) if left else 0
    if spare < edit.problem.cost(inputs, left):
        return False
    hull = edit.hull(unique, edit.index.inputs[slot]) if charge else None
    editor.pay(unique, charge)
    edit.put(slot, inputs, left)
    if hull is not None:
        editor.collect(hull)
    return True


def reshape(editor: Regrower, slot: int) -> bool:
    """Reduce a cube to its core and grow it another way, at times toward another output."""
    edit, index, cores = editor.edit, editor.index, editor.cores.index
    before = index.inputs[slot], index.outputs[slot]
    inputs, outputs = edit.core(slot)
    cores.put(slot, inputs, outputs)
    if not outputs:
        edit.remove(slot)
        return True
    if editor.random() < _SHARING_CHANCE and (
        others := [other for other in cores.near(inputs) if not index.outputs[other] & outputs]
    ):
        other = editor.any_of(others)
        wider, more = inputs & cores.inputs[other], outputs | cores.outputs[other]
        if edit.fits(wider, more):
            inputs, outputs = wider, more
        elif edit.fits(inputs, more):
            outputs = more
    if (inputs, outputs) != before:
        inputs = editor.grow(inputs, outputs, last=~before[0])
    if (inputs, outputs) == before:
        return False
    editor.place(slot, inputs, outputs)
    return True


def dissolve(editor: Regrower, slot: int) -> bool:
    """Stretch a neighbour over a vector that only this cube covers, then shrink or drop it."""
    edit, index, space = editor.edit, editor.index, editor.edit.space
    inputs, outputs = index.inputs[slot], index.outputs[slot]
    lowered = _some_outputs(editor, outputs)
    need = edit.unpaid(edit.unique(slot, lowered))
    if need == space.empty:
        edit.put(slot, inputs, outputs ^ lowered)
        return True
    minterm, wanted = editor.member(need), lowered
    if lowered.bit_count() > 1:
        wanted = sum(
            1 << j for j in bits(lowered) if space.holds(edit.unique(slot, 1 << j), minterm)
        )
    minterm &= edit.problem.supports.of(wanted) | inputs
    if not editor.stretch(minterm, wanted, edit.problem.hull(need, inputs), spared=slot):
        return False
    core, needed = edit.core(slot)
    if not needed:
        edit.remove(slot)
    elif editor.random() < 0.5:
        editor.place(slot, editor.grow(core, needed, last=~inputs), needed)
    else:
        left = index.outputs[slot] & ~lowered
        edit.put(slot, editor.grow(index.inputs[slot], left) if left else 0, left)
        return editor.mend(lowered)
    return True


def narrow(editor: Regrower, slot: int) -> bool:
    """Add a literal that sheds wrong vectors."""
    edit, state, space = editor.edit, editor.state, editor.edit.space
    inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
    wrong = edit.spill(inputs, outputs)
    if wrong == space.empty or not (
        free := edit.problem.supports.of(outputs) & ~masks.both_phases(inputs)
    ):
        return False
    literal = editor.any_of(bits(free & ~editor.member(wrong)))
    half = space.literals[literal ^ 1]
    shed = wrong & half
    editor.ceiling += min(editor.charge(edit.problem.weights.of(shed)), editor.price)
    lost = edit.price(edit.unique(slot, outputs) & half)
    if state.cost + 1 + min(editor.charge(lost), state.cost_of(slot) / 2) > editor.ceiling:
        return False
    edit.revoke(shed)
    edit.put(slot, editor.grow(inputs | 1 << literal, outputs, last=1 << literal), outputs)
    if lost and editor.random() < 0.5:
        editor.mend(outputs)
    return True


def repair(editor: Regrower, _: int) -> bool:
    """Make every output right on an EIC, and one of them on a random region around it."""
    edit, space, wrong = editor.edit, editor.edit.space, editor.state.count.wrong
    erring = [j for j, vectors in enumerate(wrong) if vectors != space.empty]
    if not erring:
        return False
    vectors = wrong[editor.any_of(erring)]
    minterm = editor.member(vectors)
    outputs = sum(1 << j for j in erring if space.holds(wrong[j], minterm))
    minterm &= edit.problem.supports.of(outputs)
    random, looseness = editor.random, editor.random() ** 2
    revoked = vectors & space.cube(
        sum(1 << k for k in masks.ones(minterm) if random() >= looseness)
    )
    editor.ceiling += min(editor.charge(edit.problem.weights.of(revoked)), editor.price)
    if editor.state.cost + _REPAIR_LITERALS * outputs.bit_count() > editor.ceiling:
        return False
    edit.revoke(revoked)
    opened = outputs
    for slot in edit.index.meeting(minterm, outputs):
        opened |= edit.index.outputs[slot]
        _keep_out(editor, slot, minterm, outputs)
    return editor.mend(opened)


def _keep_out(editor: Regrower, slot: int, minterm: int, outputs: int) -> None:
    """Stop a cube from driving `outputs` on `minterm`, losing as little else as it can."""
    edit = editor.edit
    inputs, driven = edit.index.inputs[slot], edit.index.outputs[slot]
    core, needed = edit.core(slot)
    away = masks.both_phases(minterm & ~inputs) & ~minterm & ~masks.both_phases(inputs)
    if not needed:
        edit.remove(slot)
    elif not away or (driven & ~outputs and editor.random() < _LOWERING_CHANCE):
        edit.put(slot, inputs, driven & ~outputs)
    else:
        literal = editor.any_of(bits(away & core or away & ~masks.both_phases(core) or away))
        edit.put(slot, editor.grow(inputs | 1 << literal, driven, last=1 << literal), driven)


def _some_outputs(editor: Regrower, outputs: int) -> int:
    whole = editor.random() < _WHOLE_CUBE_CHANCE
    return outputs if whole else 1 << editor.any_of(bits(outputs))


def _hope(editor: Regrower, slot: int) -> float:
    """From 0 to nine times `_HOPE` times the cube's cost, and mostly below once that."""
    return _HOPE * editor.state.cost_of(slot) * (1 / (editor.random() + 0.1) - 1 / 1.1)


ERROR_MOVES: dict[Move, int] = {widen: 16, drop: 8, narrow: 4, repair: 3}
"""Moves that trade errors for literals, with how often each is drawn. Cheap ones come most."""
SHAPE_MOVES: dict[Move, int] = {reshape: 8, dissolve: 8}
"""Moves that cover the same vectors another way."""
