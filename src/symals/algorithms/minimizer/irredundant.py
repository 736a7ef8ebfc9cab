"""Irredundant: drop the cubes, and the output literals, that the rest of the cover makes up for."""

from symals.coverage.coverage import Coverage
from symals.model.masks import bits


def irredundant(coverage: Coverage) -> None:
    """Adds no error. Dear cubes go first."""
    for slot in _dearest_first(coverage):
        coverage.space.poll()
        if coverage.is_redundant(slot, coverage.index.outputs[slot]):
            coverage.remove(slot)


def trim_outputs(coverage: Coverage) -> list[int]:
    """Returns the cubes that lost some of their outputs and kept others."""
    outputs, trimmed = coverage.index.outputs, []
    for slot in _dearest_first(coverage):
        coverage.space.poll()
        if trim(coverage, slot, outputs[slot]) and outputs[slot]:
            trimmed.append(slot)
    return trimmed


def trim(coverage: Coverage, slot: int, outputs: int) -> bool:
    """Stop the cube driving those of `outputs` that do not need it. Says whether there were any."""
    spare = 0
    for output in bits(outputs):
        if coverage.is_redundant(slot, 1 << output):
            spare |= 1 << output
    if spare:
        coverage.put(slot, coverage.index.inputs[slot], coverage.index.outputs[slot] ^ spare)
    return bool(spare)


def _dearest_first(coverage: Coverage) -> list[int]:
    return sorted(coverage.index.slots(), key=coverage.cost_of, reverse=True)
