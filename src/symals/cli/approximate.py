"""`symals approximate`, `symals minimize` and `symals fit`."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from symals.api.arguments import portable, resolve_job
from symals.api.options import Group, take
from symals.api.outputs import check_output
from symals.api.reading import take_reading
from symals.api.writing import (
    write,
)
from symals.cli.flags import basis, basis_keys, given_options
from symals.cli.reading import InputFile
from symals.cli.summary import sentence
from symals.cli.supervisor import Link, supervise
from symals.errors import ArgumentError
from symals.formats.atomic import is_standard_output
from symals.formats.recognition import declared_gates
from symals.model.as_netlist import check_gates
from symals.model.bounds import BOUNDS, MAGNITUDES, Bound
from symals.model.budget import Budget
from symals.model.circuit import (
    collapsed,
)
from symals.model.results import Progress, short_count
from symals.solving.results import Certified, NetlistResult, Result
from symals.solving.solve import solve

# A checkpoint is certified at most this often, and may take this share of the time.
_CHECKPOINT_SECONDS = 1.0
_CHECKPOINT_SHARE = 0.05


def _budget(bounds: dict[str, Any]) -> Budget:
    if all(value is None for value in bounds.values()):
        flags = ", ".join(bound.flag for bound in BOUNDS.values())
        raise ArgumentError(f"one of these is required: {flags} (see symals approximate --help)")
    return Budget.of(**bounds)


def _shown(args: Namespace) -> list[Bound]:
    """The bounds that the caller has named."""
    goal = f"--{getattr(args, 'minimize', '')}"
    return [k for k in MAGNITUDES if k.flag == goal or getattr(args, k.keyword, None) is not None]


def run(args: Namespace) -> int:
    start = time.monotonic()
    given = portable(given_options(args))
    budget = _budget(take(given, Group.BOUNDS)) if args.command == "approximate" else None
    is_netlist = given["multi_level"] or given.get("max_gates") is not None
    writing = take(given, Group.WRITING) | {"primitives": args.primitives}
    writing["format"] = check_output(
        args.output,
        args.output_format,
        is_netlist,
        given["luts"],
        args.liberty is not None,
        **writing,
    )
    summary_file = sys.stderr if is_standard_output(args.output) else sys.stdout
    deadline = None if args.time_limit is None else start + args.time_limit
    file = InputFile.read(args.input, args, take_reading(given))
    if is_netlist:
        check_gates(declared_gates(file.data))
    work = (
        partial(_fit, file, given)
        if args.command == "fit"
        else partial(_solve, file, budget, given)
    )
    outcome = supervise(work, deadline)
    result = attrs.evolve(outcome.value, stopped=outcome.forced or outcome.value.stopped)
    write(result, args.output, **writing)
    seconds = time.monotonic() - start
    by_output = args.command == "fit" or args.cost == "output-terms"
    if args.json:
        summary = json.dumps(result.to_dict() | {"seconds": round(seconds, 3)} | basis_keys(args))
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


def _fit(file: InputFile, given: dict[str, Any], link: Link) -> Result | NetlistResult:
    from symals.api.fit import fit_circuit

    circuit = file.circuit()
    given = given | {"time_limit": link.seconds_left()}
    return fit_circuit(circuit, given, _Reporter(link).report)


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
