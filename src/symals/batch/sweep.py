"""The trade-off curve of size against error, for one circuit or many."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import attrs

from symals.api.arguments import check_kind, portable
from symals.api.keywords import SweepKeywords
from symals.api.lists import as_list
from symals.api.options import Group, spelled_out, take, with_defaults
from symals.api.reading import INPUT_FORMATS, InputFormat, take_reading
from symals.api.weighting import check_counted
from symals.api.writing import warn_of_phase
from symals.batch.budgets import swept_budgets
from symals.batch.point import SweepPoint
from symals.batch.sources import TABLE_FILE, Circuits, named_sources
from symals.errors import ArgumentError
from symals.formats.atomic import write_atomically
from symals.formats.text import FilePath, path_name
from symals.model.bounds import MAGNITUDES
from symals.model.options import Options, check_choice
from symals.model.phase import check_phase
from symals.model.quantities import Rate, whole_number
from symals.model.weighting import Weighting
from symals.runs.threads import usable_cores
from symals.solving.job import check_method

if TYPE_CHECKING:
    from concurrent.futures import Executor


@spelled_out
def sweep(
    circuits: Circuits,
    error_rates: Iterable[Rate] | None = None,
    *,
    output_dir: FilePath | None = None,
    plot: FilePath | None = None,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    on_point: Callable[[SweepPoint], object] | None = None,
    input_format: InputFormat | None = None,
    **keywords: Unpack[SweepKeywords],
) -> list[SweepPoint]:
    """Approximate each circuit at each budget. A circuit that fails is reported in its points.

    Args:
        circuits: A circuit, a file or a folder; a list of them; or a dictionary by name.
        error_rates: The budgets; by default seven from 0.01% to 10%.
        max_errors, max_distance and the other bounds: A list for the one that is swept instead,
            or a single value that holds at every point.
        output_dir: Gets each cover and `results.csv`. Points already there are not run again.
        plot: An `.svg`, `.png` or `.pdf` file for the curves.
        jobs: Worker processes. Without this or `executor`, the work is done in this process.
        executor: Any `concurrent.futures.Executor`; it is left running.
        on_point: Called with each point as soon as it is finished.
        input_format: For files, as `format` in `read`.
    """
    # Imported here to keep processes, hashing and CSV out of every other run's start-up.
    from symals.batch import chain, dispatch, report, store
    from symals.batch.plot import check_plot, draw
    from symals.batch.spread import spreads

    given = with_defaults("sweep", keywords)
    swept, budgets = swept_budgets(error_rates, take(given, Group.BOUNDS))
    limits, hints = take_reading(given)
    threads = given.pop("threads")
    if threads is None and (jobs is not None or executor is not None):
        # Nothing is known of how many workers the caller's executor has on one machine.
        threads = 1 if executor else max(usable_cores() // whole_number("jobs", jobs or 1, 1), 1)
    seeds = _checked_seeds(given.pop("seeds"), given["seed"])
    options = portable(given)
    if options["phase"] is not None:
        check_phase(options["phase"])
    plain = {
        name: options[name]
        for name in attrs.fields_dict(Options)
        if name in options and name != "phase"
    }
    check_kind(Options(**plain, threads=threads), options["phase"])
    check_method(budgets[0].bounds, options["method"])
    if options["input_probabilities"] is not None:
        check_counted(budgets[0], Weighting(probabilities=()))
    if input_format is not None:
        check_choice("input_format", input_format, INPUT_FORMATS)
    if jobs is not None and whole_number("jobs", jobs, 1) and executor is not None:
        raise ArgumentError("jobs and executor conflict; give one of them")
    template = chain.Task(b"", "", input_format, limits, hints, options, threads)
    sources = named_sources(circuits)
    folder = None if output_dir is None else Path(path_name(output_dir))
    if folder is not None:
        store.prepare(folder)
    if plot is not None:
        check_plot(plot)

    chains = [
        chain.Chain(source, swept, budgets, template, folder, seed)
        for source in sources
        for seed in seeds or (None,)
    ]
    try:
        dispatch.run_chains(chains, jobs, executor, on_point)
    finally:
        points = [point for one in chains for point in one.points]
        if folder is not None:
            bounded = budgets[0].magnitudes
            words = list(dict.fromkeys(k.word for k in budgets[0].amounts if k.word))
            shown = [
                k
                for k in MAGNITUDES
                if k in bounded or (k.is_quick and (bounded or options["bit_order"] is not None))
            ]
            table = report.format_csv(
                points,
                folder,
                figures=[k.figure for k in shown],
                with_phase=options["phase"] is not None,
                with_gates=options["multi_level"],
                with_luts=options["luts"] is not None,
                with_registers=any(point.original_registers for point in points),
                with_timing=any(point.delay is not None for point in points),
                with_certificate=options["confidence"] is not None,
                words=words if len(words) > 1 else (),
                spreads=spreads(points) if seeds else None,
            )
            write_atomically(folder / TABLE_FILE, table)
    if (
        folder is not None
        and options["phase"] is not None
        and any(p.cover and p.cover.inverted for p in points)
    ):
        warn_of_phase(str(folder))
    if plot is not None:
        draw(points, plot)
    return points


def _checked_seeds(seeds: Iterable[int] | None, seed: int) -> list[int]:
    if seeds is None:
        return []
    if seed:
        raise ArgumentError("seed and seeds conflict; give one of them")
    if not (found := [whole_number("seeds", own) for own in as_list("seeds", seeds)]):
        raise ArgumentError("give at least one seed")
    return list(dict.fromkeys(found))
