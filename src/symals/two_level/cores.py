"""Each cube reduced to what only it covers, and indexed."""

from collections.abc import Iterable

from symals.model.masks import bits
from symals.two_level.edit import Edit


class Cores:
    """A cube is redundant beside another exactly when its core lies inside that one.

    Entries age as the cover changes, so they propose changes and the edit confirms them.
    """

    def __init__(self, edit: Edit) -> None:
        self._edit = edit
        self.index = edit.space.new_index(edit.problem.outputs)

    def refresh(self, slots: Iterable[int]) -> None:
        put, core, poll = self.index.put, self._edit.core, self._edit.space.poll
        for slot in slots:
            poll()
            put(slot, *core(slot))

    def absorbed(self, slot: int, inputs: int, outputs: int) -> list[int]:
        """The other cubes that this one would make redundant, each taken alone."""
        found = self.index.contained(inputs, outputs)
        if slot in found:
            found.remove(slot)
        return found

    def absorbed_by_literal(self, slot: int, inputs: int, outputs: int) -> dict[int, list[int]]:
        """What `absorbed` gives for the cube less each literal, where that is any, in one query."""
        found: dict[int, list[int]] = {}
        for other in self.index.almost_contained(inputs, outputs):
            if other != slot:
                lacking = inputs & ~self.index.inputs[other]
                for literal in bits(lacking or inputs):
                    found.setdefault(literal, []).append(other)
        return found
