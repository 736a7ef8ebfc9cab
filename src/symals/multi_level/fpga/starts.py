"""The netlists that a search on carry chains starts from."""

from collections import Counter
from functools import partial
from itertools import product

from symals.model import marks
from symals.model.builder import FALSE, TRUE
from symals.model.datapath import Datapath
from symals.model.netlist import Netlist, built, folded, ports_of
from symals.multi_level.checking import Checker
from symals.multi_level.fpga.stages import ChainBuilder
from symals.multi_level.fpga.sums import ChainSums
from symals.multi_level.fpga.target import Chains
from symals.multi_level.starts.adders import full_adders
from symals.multi_level.starts.cutting import Cut, Cutter
from symals.multi_level.starts.sums import Style
from symals.multi_level.view import View
from symals.runs.run import Run

# So many rows of a product may be added one after another. On Xilinx, more than 2 asks for adders
# of three numbers, and spares one row in so many and one for those.
_GROUPS = {"ice40": (2, 3, 4, 6, 12), "ecp5": (2, 3, 4, 6, 12), "xilinx": (2, 3, 5, 99)}
# On a sample, a start may use this share of the budget, which leaves room for a margin.
_FULLEST = 0.99
# So many of the best cuts are built in every style.
_FINALISTS = 3
# Fewer adders in a row than this are better as LUTs.
_SHORTEST_CHAIN = 4


def cut_starts(datapath: Datapath, checker: Checker, view: View, run: Run) -> list[Netlist]:
    """The best first. `view` is the one of gates."""
    ranking, target = checker.ranking, checker.ranking.target
    assert isinstance(target, Chains)

    def rough_size(netlist: Netlist) -> int:
        """It is far quicker to find than a layout."""
        run.poll()
        design = view.design(netlist)
        stages = sum(gate[2] == marks.CARRY for gate in design.nodes)
        return design.gates + 6 * stages + 6 * len(design.registers) * (target.family == "ice40")

    sums = partial(ChainSums, family=target.family)
    cutter = Cutter(datapath, ports_of(view.source), sums, checker.glance, rough_size)
    styles = [
        Style(in_pairs, None, group, is_tree)
        for in_pairs, group, is_tree in product(
            (False, True), _GROUPS[target.family], (True, False)
        )
    ]
    styles.append(Style(is_usual=True))
    known: dict[Netlist, Netlist] = {}

    def finished(cut: Cut) -> Netlist:
        if cut.netlist not in known:
            run.poll()
            found = target.with_luts_marked(view.settled(cut.netlist))
            if ranking.rank(found).excess_delay:
                quick = target.with_luts_marked(view.settled(cut.netlist), for_speed=True)
                found = min(found, quick, key=ranking.rank)
            known[cut.netlist] = found
        return known[cut.netlist]

    def in_every_style(cut: Cut) -> list[Cut]:
        netlists = {
            sums(datapath, cut.columns, style).netlist(cutter.ports): style
            for style in reversed(styles)
        }
        own = (cut._replace(netlist=netlist, style=style) for netlist, style in netlists.items())
        return sorted(own, key=lambda cut: ranking.rank(finished(cut)))

    # Styles lose different bits, so the cut is sought again in the one that suits it best.
    cuts = cutter.cuts(styles[2], checker.policy)
    best = in_every_style(cuts[-1])[0]
    if best.netlist != cuts[-1].netlist:
        cuts = cutter.cuts(best.style, checker.policy)
    fullest = 1 if checker.vectors.is_whole else _FULLEST
    within = sorted((cut for cut in cuts if cut.fullness <= fullest), key=lambda cut: cut.size)
    found = [*map(finished, within[:_FINALISTS])]
    if min(map(ranking.rank, found)).excess_delay:
        others = (
            cut for cut in in_every_style(within[0]) if checker.glance(cut.netlist) <= fullest
        )
        found += map(finished, others)
    return sorted(dict.fromkeys(found), key=ranking.rank)


def thawed(netlist: Netlist) -> Netlist:
    """An editor of LUTs is told in another way what may not change."""
    gates = (
        (a, TRUE, 0)
        if code == marks.FROZEN_WIRE
        else (a, b, code & ~marks.FROZEN if code > 1 else code)
        for a, b, code in netlist.nodes
    )
    return folded(ports_of(netlist), gates, netlist.output_wires)


def with_chains(netlist: Netlist, family: str) -> Netlist:
    """The full adders of a netlist in gates, on chains wherever several follow each other."""
    adders = full_adders(netlist)
    carries = {own.carry: own for own in adders}
    before, lengths = dict[int, int](), Counter[int]()
    for adder in adders:
        earlier = [k for k in adder.leaves if k in carries and k not in before.values()]
        if earlier:
            before[adder.carry] = max(earlier, key=lengths.__getitem__)
        lengths[adder.carry] = 1 + lengths[before.get(adder.carry, 0)]
    for carry in reversed(before):
        lengths[before[carry]] = lengths[carry]
    chained = {
        node: k
        for k in adders
        if lengths[k.carry] >= _SHORTEST_CHAIN
        for node in (k.carry, k.total)
    }
    builder = ChainBuilder(netlist.inputs, family)
    wires = [FALSE, *builder.inputs]
    for node, (first, second, code) in enumerate(netlist.nodes, netlist.inputs + 1):
        if (adder_of := chained.get(node)) is None:
            a, b = wires[first >> 1] ^ first & 1, wires[second >> 1] ^ second & 1
            wires.append(builder.join(a, b, code))
            continue
        pairs = sorted(
            zip(adder_of.leaves, adder_of.flips, strict=True),
            key=lambda k: k[0] == before.get(adder_of.carry),
        )
        a, b, c = (wires[leaf] ^ flip for leaf, flip in pairs)
        total, carry = builder.add_bits(a, b, c)
        wires.append(carry if node == adder_of.carry else total ^ adder_of.is_total_inverted)
    return built(ports_of(netlist), builder, [wires[k >> 1] ^ k & 1 for k in netlist.output_wires])
