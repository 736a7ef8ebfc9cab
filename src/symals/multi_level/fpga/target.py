"""A device's LUTs and carry chains, as a target."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from symals.certify.certificate import Certificate
from symals.model import marks
from symals.model.cover import Cover
from symals.model.devices import DEVICES
from symals.model.netlist import Netlist, core_of, layout_of, of_cells, ports_of, with_core
from symals.multi_level import policy
from symals.multi_level.fpga.ecp5 import Ecp5Packer
from symals.multi_level.fpga.ice40 import Ice40Packer
from symals.multi_level.fpga.packing import Packer
from symals.multi_level.fpga.rows import Row, marked, rows_of
from symals.multi_level.fpga.xilinx import XilinxPacker
from symals.multi_level.policy import Policy
from symals.multi_level.targets import LUTS, Rows, Target
from symals.multi_level.view import View
from symals.sets.vector_list import VectorList

_PACKERS: dict[str, Callable[..., Packer]] = {
    "ice40": Ice40Packer,
    "ecp5": Ecp5Packer,
    "xilinx": XilinxPacker,
}
PICOSECONDS = 10
"""The unit of its delays."""
# What a whole cell counts as for an editor.
_CELL = LUTS.node + 3 * LUTS.fanin


class Chains(Target):
    """Its designs are laid out as cells. An editor's netlists are gates with marks."""

    walk, gates_per_node = 2, 5

    def __init__(self, family: str, view: View | None = None) -> None:
        """`view` is the one that the editors' netlists are of."""
        self.family, self.device, self._view = family, DEVICES[family], view
        self.unit, self.most_fanins = self.device.unit, self.device.lut_size
        self.sizes = LUTS._replace(xor_delay=self.device.lut_delay // PICOSECONDS - 1)
        self.design = lru_cache(16)(
            lambda netlist: _laid_out(family, view.design(netlist) if view else netlist)
        )

    def policy(self, effort: str) -> Policy:
        return policy.FOR_CHAINS.at(effort)

    def built(self, gates: Netlist) -> Netlist:
        return _laid_out(self.family, gates)

    def with_luts_marked(self, netlist: Netlist, *, for_speed: bool = False) -> Netlist:
        core = core_of(netlist)
        _, rows, ends, _ = rows_of(core, self.family, for_speed=for_speed)
        return with_core(netlist, marked(ports_of(core), self.family, rows, ends))

    def cost(self, netlist: Netlist) -> tuple[int, int]:
        layout = layout_of(netlist)
        assert layout is not None
        return layout.size, _CELL * layout.size + layout.luts

    def delay(self, netlist: Netlist) -> int:
        layout = layout_of(netlist) or layout_of(self.design(netlist))
        assert layout is not None
        return layout.delay // PICOSECONDS

    def rows(self, netlist: Netlist) -> Rows:
        found = rows_of(netlist, self.family)
        packer, shared = (
            _PACKERS[self.family](found),
            self._view.shared(netlist) if self._view else (),
        )
        reads = Counter(
            wire >> 1 for wire in (*found.ends, *(k for row in found.rows for k in row.wires))
        )
        rows = []
        for (node, row), origin in zip(packer.rows.items(), found.origins, strict=True):
            code, halves = row.code, 2 * (row.code == marks.CARRY and self.family != "xilinx")
            if marks.is_register(code) and self.family == "ice40":
                loaded = packer.rows.get(row.wires[0] >> 1)
                halves = 2 * (loaded is None or loaded.code > 0 or reads[row.wires[0] >> 1] > 1)
            elif not code and (node in packer.sharing or origin in shared):
                code, halves = marks.KEPT_LUT, packer.sharing.get(node, 0)
            # Even what is free has some size, so that the needless goes.
            size = 0 if origin in shared else halves * _CELL // 2 + 1
            role = (
                code
                | (origin in shared)
                | size << 32
                | self._delay_of(row, node in packer.sharing) << 48
            )
            rows.append((*row.wires, row.table, role if code else 0))
        return rows, found.ends

    def _delay_of(self, row: Row, is_in_stage: bool = False) -> int:
        device = self.device
        lut_delay = 0 if is_in_stage and self.family == "ecp5" else device.lut_delay
        delays = {0: lut_delay, marks.CARRY: device.carry_delay, marks.SUM: device.sum_delay}
        return delays.get(row.code, 0) // PICOSECONDS

    def hidden_delay(self, netlist: Netlist) -> int:
        levels, (rows, _) = [0] * (netlist.inputs + 1), self.rows(netlist)
        for *wires, _, role in rows:
            own = role >> 48 if role else self.sizes.xor_delay + 1
            is_register = marks.is_register(role % (1 << 32))
            levels.append(0 if is_register else own + max(levels[wire >> 1] for wire in wires))
        return self.delay(netlist) - max(levels)

    def of_rows(self, ports: Cover, rows: Rows) -> Netlist:
        own = (Row(tuple(row[:-2]), row[-2], row[-1] & ~marks.FROZEN) for row in rows[0])
        return marked(ports, self.family, own, rows[1])


def _laid_out(family: str, gates: Netlist) -> Netlist:
    core = core_of(gates)
    packer = _PACKERS[family](rows_of(core, family))
    ends = packer.pack()
    size = packer.size(ends[gates.outputs :][: len(gates.registers)], ends)
    return with_core(gates, of_cells(ports_of(core), family, packer.cells, ends, size))


class DeviceView(View):
    """Another view, whose netlists stand for cells of a device."""

    def __init__(self, inner: View, target: Chains) -> None:
        super().__init__(inner.circuit, inner.requirements, inner.source)
        self._inner, self._target = inner, target

    def design(self, netlist: Netlist) -> Netlist:
        return self._target.design(netlist)

    def tidied(self, netlist: Netlist) -> Netlist:
        return self._inner.settled(netlist)

    def shares(self, certificate: Certificate) -> Sequence[float]:
        return self._inner.shares(certificate)

    def vectors(self, counterexamples: VectorList) -> VectorList:
        return self._inner.vectors(counterexamples)

    def glance(self, netlist: Netlist) -> float | None:
        return self._inner.glance(netlist)
