import pytest

from symals import generators
from symals.model.masks import bits
from symals.two_level.cores import Cores
from symals.two_level.edit import Edit
from tests.support.states import state_of


@pytest.mark.parametrize("seed", range(4))
def test_one_query_finds_what_each_expansion_absorbs(seed):
    circuit = generators.random_sparse(7, 40, 2, literals=4, window=None, seed=seed)
    edit = Edit(state_of(circuit))
    index, cores, absorbed = edit.index, Cores(edit), 0
    cores.refresh(index.slots())
    for slot in index.slots():
        inputs, outputs = index.inputs[slot], index.outputs[slot]
        singly = {k: cores.absorbed(slot, inputs ^ 1 << k, outputs) for k in bits(inputs)}
        together = cores.absorbed_by_literal(slot, inputs, outputs)
        assert together == {literal: others for literal, others in singly.items() if others}
        absorbed += len(together)
    assert absorbed > 0
