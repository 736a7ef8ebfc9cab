"""`symals sweep`."""

import json
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import attrs

from symals.api.options import Group, take
from symals.batch.budgets import swept_budgets
from symals.batch.point import SweepPoint, sizes_of
from symals.batch.report import as_row
from symals.batch.sources import named_sources
from symals.batch.spread import spreads
from symals.batch.sweep import sweep
from symals.cli.flags import basis, basis_keys, given_options
from symals.cli.progress import ProgressBar
from symals.cli.terminal import percent, table
from symals.errors import ArgumentError
from symals.model.cover import inverted_names
from symals.model.results import plain_findings

_CONNECT_SECONDS = 10


def run(args: Namespace) -> int:
    finished, given = count(1), given_options(args)
    budgets = swept_budgets(args.error_rates, take(dict(given), Group.BOUNDS))[1]
    total = len(named_sources(args.inputs)) * len(budgets) * len(set(args.seeds or [0]))
    with _cluster(args.scheduler) as executor, ProgressBar(total, "") as bar:
        points = sweep(
            args.inputs,
            args.error_rates,
            output_dir=args.output,
            plot=args.plot,
            jobs=1 if args.jobs is None and executor is None else args.jobs,
            executor=executor,
            on_point=lambda p: bar.show(f"{p.circuit} at {p.budget}", next(finished)),
            input_format=args.input_format,
            **given,
        )
    is_netlist = given["multi_level"] or (args.luts, args.liberty, args.primitives) != (None,) * 3
    if args.json:
        folder, kinds = Path(args.output), ("gates", "luts", "registers", "timing")
        extras: dict[str, Any] = {f"with_{kind}": is_netlist for kind in kinds}
        extras["spreads"] = spreads(points) if args.seeds else None
        rows = [as_row(k, folder, **extras) | plain_findings(k) | _timed(k) for k in points]
        print(json.dumps({"points": rows} | basis_keys(args)))
    else:
        unit = "LUTs" if args.luts else "gates" if is_netlist else "literals"
        unit = "area" if any(point.area is not None for point in points) else unit
        header = "circuit", "budget", "original", unit, "error rate", "seconds", "status"
        if args.seeds:
            print(_table_of_seeds(points, unit))
        else:
            print(table([header, *map(_cells, points)], "<>>>>><"))
        if args.liberty:
            print("Areas and delays do not count wires.")
        if over := basis(args):
            print(f"Rates are shares {over}.")
    return int(any(point.status in ("failed", "memory_limit") for point in points))


def _timed(point: SweepPoint) -> dict[str, Any]:
    """A stored point has no times."""
    timeless = attrs.filters.exclude("seconds") if point.seconds is None else None
    statistics = point.statistics and attrs.asdict(point.statistics, filter=timeless)
    return {"seconds": point.seconds, "statistics": statistics}


def _table_of_seeds(points: list[SweepPoint], unit: str) -> str:
    """Below it is each run that failed or was cut short."""
    rows = [("circuit", "budget", "original", f"best {unit}", "median", "range", "best seed")]
    for (circuit, budget), (best, median, worst, point) in spreads(points).items():
        sizes = str(sizes_of(point)[0] or ""), f"{best:.10g}", f"{median:.10g}"
        rows.append((circuit, budget, *sizes, f"{best:.10g} to {worst:.10g}", str(point.seed)))
    notes = [
        f"{k.circuit} at {k.budget}, seed {k.seed}: {k.message or k.status}"
        for k in points
        if k.status != "ok"
    ]
    if any(point.estimates for point in points):
        notes.append("Some certificates are statistical, and the risk is for each run.")
    return "\n".join([table(rows, "<>>>>>>"), *notes])


def _cells(point: SweepPoint) -> tuple[str, ...]:
    if point.status == "failed":
        return point.circuit, point.budget, "", "", "", "", f"failed: {point.message}"
    inverted = inverted_names(point.cover) if point.cover else []
    original, size = sizes_of(point)
    estimate, rate = point.estimates.get("error_probability"), point.error_rate
    return (
        point.circuit,
        point.budget,
        "" if original is None else str(original),
        str(size),
        percent(rate)
        if rate is not None
        else f"about {percent(estimate.value)}"
        if estimate
        else "",
        "stored" if point.seconds is None else f"{point.seconds:.2f}",
        point.status
        + ("" if point.delay is None else f"; {point.original_delay:g} -> {point.delay:g} ns")
        + "; statistical" * bool(point.estimates)
        + (f"; inverted: {' '.join(inverted)}" if inverted else ""),
    )


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ArgumentError("--scheduler needs Dask: install symals's `dask` extra") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise ArgumentError(f"--scheduler {address}: cannot connect: {error}") from None
    with client:
        yield client.get_executor(pure=False)
