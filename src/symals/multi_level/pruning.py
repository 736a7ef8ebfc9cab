"""Shrink a large netlist quickly: greedy passes, each at a lower price for errors than the last."""

from functools import partial
from threading import Event

from symals.model.netlist import ports_of
from symals.multi_level.annealing import Found
from symals.multi_level.checking import Checker, fullness
from symals.multi_level.cooling import limits_at
from symals.multi_level.editor import (
    Editor,
    NetSample,
    Prices,
    Rules,
    aim_by_shares,
    new_editor,
)
from symals.runs.threads import Lane

# At first all of the budget is worth so many times the netlist, and in the end so many gates.
_FIRST_WORTH, _LAST_GATES = 4, 1
# A pass may spend this share of what is left. Changes that show no error on its vectors add up, so
# it spends more than it sees. It is enough once the second share of the aim is spent.
_STEP, _ENOUGH = 0.5, 0.93
# After so many passes that were taken back, it ends. Under limits, each teaches the next some
# vectors.
_MOST_RETREATS, _MOST_RETREATS_FROM_LIMITS = 3, 12
# The price falls faster after a pass that saved less than this share, and spent next to nothing.
_IDLE = 0.02
_SLICE_WORK = 2_000_000
# In a deep netlist a pass costs the square of the gates. So all passes together have the first
# amount of work for each gate, and at least the second.
_WORK_PER_GATE, _LEAST_WORK = 80_000, 1_000_000_000


def prune(checker: Checker, start: Found, aim: float) -> Lane[Found]:
    """It spends about the share `aim` of the budget."""
    ranking, requirements, last = checker.ranking, checker.vectors.requirements, start
    size = ranking.size(start.netlist)
    worth, retreats, limit_share = float(_FIRST_WORTH * size), 0, min(aim, 1) / 64
    most_retreats = _MOST_RETREATS_FROM_LIMITS if requirements.has_limits else _MOST_RETREATS
    least_worth = _LAST_GATES * ranking.target.sizes.node
    work_left = max(_WORK_PER_GATE * start.netlist.gates, _LEAST_WORK)
    while worth > least_worth and retreats < most_retreats and size and work_left > 0:
        sample = checker.vectors.sample(last.netlist.gates)
        rules = Rules(ranking.target.editor_sizes, 0, ranking.most_delay, -1, bool(sample.words))
        step, limits = _STEP / (1 + min(retreats, 3)), limits_at(requirements, limit_share)
        editor = partial(new_editor, ranking.target, last.netlist, sample, rules, sample.seed)
        one_pass = partial(_one_pass, editor, last, sample, worth, aim, step, limits, work_left)
        pruner, work = yield one_pass
        work_left -= work
        netlist = ranking.target.of_rows(ports_of(start.netlist), pruner.rows(of_best=False))
        netlist = checker.view.tidied(netlist)
        del pruner
        shares = checker.check(netlist)
        if shares is None or _spent(checker, shares) > max(aim, _spent(checker, last.shares)):
            retreats += 1
            continue
        before, size = size, ranking.size(netlist)
        is_idle = size > before * (1 - _IDLE) and _spent(checker, shares) < aim / 4
        fall = 4.0 if is_idle else 2.0
        if is_idle:
            # The price must get low while there is still work left.
            fall = max(fall, (worth / least_worth) ** (1 / (1 + max(work_left / work, 1))))
        worth, last = worth / fall, Found(netlist, shares)
        is_at_limits = limit_share >= aim or not requirements.limits
        if is_at_limits and (not shares or _spent(checker, shares) > _ENOUGH * aim):
            break
        limit_share = min(2 * limit_share, aim)
    return last


def _spent(checker: Checker, shares: list[float]) -> float:
    """A bias is left for the annealer to mend."""
    totals = checker.vectors.requirements.totals
    return fullness(
        [k for k, total in zip(shares, totals, strict=False) if not total.bound.is_signed]
    )


def _one_pass(
    editor: partial[Editor],
    start: Found,
    sample: NetSample,
    worth: float,
    aim: float,
    step: float,
    limits: list[int | None],
    most_work: int,
    is_over: Event,
) -> tuple[Editor, int]:
    """Also gives the work that it took."""
    pruner = editor(prunes=True)
    wholes = aim_by_shares(pruner, start.shares, 0)
    by_total = [
        0 if k.is_signed else worth / (whole or 1e-6)
        for k, whole in zip(sample.totals, wholes, strict=True)
    ]
    ceilings = [
        max(aim * whole, abs(used)) * 16 if total.is_signed else used + (aim * whole - used) * step
        for total, used, whole in zip(sample.totals, pruner.totals, wholes, strict=True)
    ]
    work = 0
    while not pruner.is_finished and work < most_work and not is_over.is_set():
        pruner.run(_SLICE_WORK, Prices(0, 0, by_total, ceilings, limits))
        work += _SLICE_WORK
    return pruner, work
