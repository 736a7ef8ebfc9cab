"""`symals approximate`, `symals minimize` and `symals fit`."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from symals.api.arguments import resolve_job
from symals.api.keywords import SizeKeywords
from symals.api.weighting import portable_weighting
from symals.api.writing import (
    check_buses,
    check_holds_netlist,
    check_primitives,
    output_format,
    refuse_other_formats,
    write,
)
from symals.cli.flags import basis, basis_keys, run_options, weighting
from symals.cli.reading import InputFile
from symals.cli.summary import figures, sentence
from symals.cli.supervisor import Link, supervise
from symals.errors import ArgumentError
from symals.formats.atomic import check_writable, is_standard_output
from symals.formats.recognition import declared_gates
from symals.model.as_netlist import check_gates
from symals.model.bounds import BOUNDS, MAGNITUDES, Bound
from symals.model.budget import Budget
from symals.model.circuit import (
    collapsed,
)
from symals.model.results import (
    Certified,
    NetlistResult,
    Progress,
    Result,
    short_count,
)
from symals.solving.solve import solve

# A checkpoint is certified at most this often, and may take this share of the time.
_CHECKPOINT_SECONDS = 1.0
_CHECKPOINT_SHARE = 0.05


def _budget(args: Namespace) -> Budget | None:
    if args.command != "approximate":
        return None
    given = {keyword: getattr(args, keyword) for keyword in BOUNDS}
    if all(value is None for value in given.values()):
        flags = ", ".join(bound.flag for bound in BOUNDS.values())
        raise ArgumentError(f"one of these is required: {flags} (see symals approximate --help)")
    return Budget.of(**given)


def _shown(args: Namespace) -> list[Bound]:
    """The bounds that the caller has named."""
    goal = "--" + getattr(args, "minimize", "")
    return [k for k in MAGNITUDES if k.flag == goal or getattr(args, k.keyword, None) is not None]


def run(args: Namespace) -> int:
    start = time.monotonic()
    budget = _budget(args)
    file_format = args.output_format or output_format(args.output)
    is_netlist = run_options(args)["multi_level"] or getattr(args, "max_gates", None) is not None
    if file_format is None:
        refuse_other_formats(args.output)
    file_format = file_format or ("blif" if is_netlist else "pla")
    if is_netlist:
        check_holds_netlist(file_format)
    check_buses(file_format, args.buses)
    if args.primitives is not None:
        check_primitives(args.primitives, file_format, args.luts)
    check_writable(args.output)
    summary_file = sys.stderr if is_standard_output(args.output) else sys.stdout
    deadline = None if args.time_limit is None else start + args.time_limit
    options = run_options(args) | portable_weighting(**weighting(args))
    file = InputFile.read(args.input, args)
    if is_netlist:
        check_gates(declared_gates(file.data))
    if args.command == "fit":
        options |= {name: getattr(args, name) for name in (*BOUNDS, *SizeKeywords.__annotations__)}
        outcome = supervise(partial(_fit, file, args.minimize, options), deadline)
    else:
        outcome = supervise(partial(_solve, file, budget, options), deadline)
    result = attrs.evolve(outcome.value, stopped=outcome.forced or outcome.value.stopped)
    is_named = args.output_format is None and output_format(args.output) is not None
    write(
        result,
        args.output,
        format=None if is_named else file_format,
        buses=args.buses,
        primitives=args.primitives,
    )
    seconds = time.monotonic() - start
    by_output = args.command == "fit" or args.cost == "output-terms"
    if args.json:
        summary = json.dumps(figures(result, seconds, by_output=by_output) | basis_keys(args))
    else:
        summary = sentence(
            result,
            _shown(args),
            basis(args),
            seconds,
            by_output=by_output,
            confidence=getattr(args, "confidence", None),
        )
    print(summary, file=summary_file)
    return 130 if outcome.interrupted else 0


def _solve(
    file: InputFile, budget: Budget | None, given: dict[str, Any], link: Link
) -> Result | NetlistResult:
    circuit = file.circuit()
    if not given["multi_level"]:
        collapsed(circuit)  # That counts as reading, and not as part of the search.
    job = resolve_job(circuit, budget, **given)
    options = attrs.evolve(job.options, time_limit=link.seconds_left())
    return solve(attrs.evolve(job, options=options), _Reporter(link).report)


def _fit(
    file: InputFile, measure: str, given: dict[str, Any], link: Link
) -> Result | NetlistResult:
    from symals.api.fit import fit_circuit

    circuit = file.circuit()
    given = given | {"time_limit": link.seconds_left()}
    return fit_circuit(circuit, measure, given, _Reporter(link).report)


class _Reporter:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._saved: tuple[int, int | None] | None = None
        self._save_at = 0.0

    def report(self, now: Progress, certify: Callable[[], Certified] | None) -> bool:
        size = f"{now.literals} literals" if now.gates is None else f"{now.gates} gates"
        size = size if now.luts is None else f"{now.luts} LUTs"
        errors = "" if now.errors is None else f", {short_count(now.errors)} errors"
        best = f": {size}{errors}" if certify else ""
        self._link.show(now.stage + best, now.overall)
        if certify and (now.literals, now.errors) != self._saved and now.seconds >= self._save_at:
            start = time.monotonic()
            self._link.checkpoint(certify())
            took = time.monotonic() - start
            # The first is only the input, so the first gain on it must not wait.
            is_first = self._saved is None
            pause = 0 if is_first else max(_CHECKPOINT_SECONDS, took / _CHECKPOINT_SHARE)
            # One more fits just before the deadline, in case the last count comes too late.
            if (left := self._link.seconds_left()) is not None and left > 3 * took:
                pause = min(pause, left - 2 * took)
            self._saved, self._save_at = (now.literals, now.errors), now.seconds + took + pause
        return self._link.cancelled()
