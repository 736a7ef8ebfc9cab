"""One circuit's points in order of budget, each starting from the cover of the one before."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from symals._version import EARLIER_RELEASES, __version__
from symals.api.arguments import resolve_job
from symals.api.reading import parse, self_contained
from symals.batch import store
from symals.batch.budgets import budget_label
from symals.batch.earlier_keys import KEYED_BY_REPR, EarlierKeys
from symals.batch.keys import key_of, options_that_matter
from symals.batch.point import RECORDED, SweepPoint
from symals.batch.sources import NamedSource
from symals.errors import SymalsError
from symals.formats.hints import Hints
from symals.formats.text import read_bytes, source_name
from symals.model.budget import Budget
from symals.model.circuit import (
    Circuit,
    source_of,
)
from symals.model.cover import Cover, Cube, port_names
from symals.model.netlist import Netlist, ports_of, with_ports
from symals.model.phase import Phase
from symals.model.results import findings_of, plain_figures, plain_findings
from symals.model.resumption import Resumption
from symals.model.source import Source
from symals.solving.collapse import CollapseLimits
from symals.solving.cover_solver import recount
from symals.solving.job import Job
from symals.solving.results import NetlistResult, Result, unflipped
from symals.solving.solve import solve
from symals.solving.solver import NoDesignError


@attrs.frozen
class Task:
    """All that a worker needs. It carries the file's bytes, so no file system is shared."""

    content: Circuit | Source | bytes
    source: str
    input_format: str | None
    bounds: CollapseLimits
    hints: Hints
    options: dict[str, Any]
    threads: int | None = None
    budget: Budget | None = None
    resumed: Resumption | None = None
    rival: Cover | Netlist | None = None
    inherited: Cover | Netlist | None = None
    """An earlier release's design for this point. It stands if it passes a recount."""


def run_task(task: Task) -> Result | NetlistResult:
    circuit = task.content
    if not isinstance(circuit, Circuit):
        circuit = parse(circuit, task.source, task.input_format, task.bounds, task.hints)
    job = resolve_job(circuit, task.budget, threads=task.threads, **task.options)
    job = attrs.evolve(job, resumed=task.resumed, rival=task.rival)
    return (task.inherited and _recounted(job, task.inherited)) or solve(job)


def _recounted(job: Job, design: Cover | Netlist) -> Result | NetlistResult | None:
    """It gets the circuit's interface, of which an earlier release may have known less."""
    ports, own = job.circuit.ports, design if isinstance(design, Cover) else ports_of(design)
    if port_names(own) != port_names(ports):
        return None
    if isinstance(design, Cover):
        return recount(job, attrs.evolve(ports, cubes=design.cubes, inverted=design.inverted))
    from symals.solving.netlists import recount_netlist

    size, widest = job.options.luts, max((len(k.fanins) for k in design.luts or ()), default=0)
    if (design.luts is None) != (size is None) or widest > (size or 0):
        return None
    return recount_netlist(job, with_ports(design, attrs.evolve(ports, cubes=(), inverted=0)))


def _hints_of(content: Circuit | Source | bytes, hints: Hints) -> dict[str, Any]:
    """They matter only for a file that is still to be parsed."""
    return attrs.asdict(hints) if isinstance(content, bytes) else {}


def _with_order_if_needed(
    options: dict[str, Any], content: Circuit | Source | bytes
) -> dict[str, Any]:
    """The order of a trace matters if a part is held out, or if the circuit may have a clock."""
    source = source_of(content) if isinstance(content, Circuit) else content
    trace = options.get("trace")
    if trace is None or trace.holdout or isinstance(source, bytes) or (source and source.registers):
        return options
    return options | {"trace": attrs.evolve(trace, order=None)}


class Chain:
    """Gives out one task at a time, and skips the points that are already on disk."""

    def __init__(
        self,
        source: NamedSource,
        bound: str,
        budgets: Sequence[Budget],
        template: Task,
        output_dir: Path | None,
        seed: int | None,
    ) -> None:
        """With a `seed`, it is one of several chains of the circuit, and has its own folder."""
        if seed is not None:
            template = attrs.evolve(template, options=template.options | {"seed": seed})
        self._seed: int = template.options["seed"]
        self.points: list[SweepPoint] = []
        self._source, self._budgets, self._task = source, budgets, template
        self._bound = bound
        self._folder = output_dir and output_dir / source.folder / (
            "" if seed is None else f"seed-{seed}"
        )
        self._is_open = False
        self._inherited: store.Stored | None = None
        self._first: tuple[Cube, ...] | None = None

    def next_task(self) -> Task | None:
        try:
            if not self._is_open:
                self._is_open = True
                self._open()
        except SymalsError as error:
            self.fail(error)
        while len(self.points) < len(self._budgets):
            stored = self._load(__version__)
            if stored is None or self._is_too_large(stored.point):
                earlier = self._earlier_release()
                self._inherited = earlier
                inherited = (
                    None if earlier is None else earlier.point.cover or earlier.point.netlist
                )
                budget = self._budgets[len(self.points)]
                return attrs.evolve(self._task, budget=budget, inherited=inherited)
            point, content = stored.point, self._source.content
            if isinstance(content, Circuit) and point.cover is not None:
                # A circuit's name and interface, unlike those in a file, are no part of the key.
                cubes, inverted = point.cover.cubes, point.cover.inverted
                point = attrs.evolve(
                    point, cover=attrs.evolve(content.ports, cubes=cubes, inverted=inverted)
                )
            if isinstance(content, Circuit) and point.netlist is not None:
                ports = attrs.evolve(content.ports, cubes=(), inverted=0)
                point = attrs.evolve(point, netlist=with_ports(point.netlist, ports))
            self._append(point, stored.unflipped)
        return None

    def finish(self, result: Result | NetlistResult) -> None:
        name, budget = self._row()
        point = SweepPoint(
            circuit=name,
            budget=budget,
            status=result.stopped or "ok",
            errors=result.errors,
            allowed_errors=result.allowed_errors,
            error_rate=result.error_rate,
            seconds=result.statistics.seconds,
            statistics=result.statistics,
            bound=self._bound,
            **findings_of(plain_findings(result)),
            **plain_figures(result),
        )
        plain = None
        if isinstance(result, Result):
            point = attrs.evolve(
                point, cover=result.cover, original_literals=result.original_literals
            )
            plain = unflipped(result)
        else:
            sizes = {name: getattr(result, name) for name in RECORDED}
            point = attrs.evolve(point, netlist=result.netlist, **sizes)
        if self._inherited is not None and result.statistics.method == "recount":
            stored, plain = self._inherited
            point = attrs.evolve(point, path=stored.path, seconds=None, status=stored.status)
        elif self._folder:
            point = store.save(point, self._folder, self._key(__version__) or "", plain, result)
        self._append(point, plain)
        self._task = attrs.evolve(self._task, content=result.circuit)

    def fail(self, error: BaseException) -> None:
        """Fail every point that is left, or only this one if a looser budget may yet be met."""
        message = str(error) if isinstance(error, SymalsError) else repr(error)
        while len(self.points) < len(self._budgets):
            name, budget = self._row()
            point = SweepPoint(circuit=name, budget=budget, status="failed", message=message)
            self._append(attrs.evolve(point, bound=self._bound), None)
            if isinstance(error, NoDesignError):
                break

    def _open(self) -> None:
        task = self._task
        content: Circuit | Source | bytes
        if isinstance(self._source.content, str):
            source, data = source_name(self._source.content), read_bytes(self._source.content)
            content = self_contained(data, source, task.input_format, task.bounds, task.hints)
            task = attrs.evolve(task, source=source)
        else:
            content = self._source.content
        self._task = attrs.evolve(task, content=content)
        if self._folder:
            store.prepare(self._folder)
            options = _with_order_if_needed(task.options, content)
            self._request = key_of(
                content=content,
                input_format=task.input_format,
                **options_that_matter(options | _hints_of(content, task.hints)),
            )
        self._content = content

    def _row(self) -> tuple[str, str]:
        return self._source.name, budget_label(self._budgets[len(self.points)], self._bound)

    def _is_too_large(self, point: SweepPoint) -> bool:
        """`max_cubes` is no part of the key, but bounds a cover that was built up from a file."""
        is_built_up = point.original_literals is None and isinstance(self._source.content, str)
        cubes = len(point.cover.cubes) if point.cover else 0
        return is_built_up and cubes > self._task.bounds.max_cubes

    def _load(self, version: str) -> store.Stored | None:
        if not self._folder:
            return None
        is_netlist = self._task.options["multi_level"]
        key = self._key(version)
        return store.load(*self._row(), self._bound, self._folder, key, is_netlist=is_netlist)

    def _key(self, version: str) -> str | None:
        """Each point follows from the designs before it, so they are part of its key."""
        task, budget, content = self._task, self._budgets[len(self.points)], self._content
        earlier = [point.cover or point.netlist for point in self.points]
        if version != __version__ and isinstance(content, Source):
            # Another release makes other gates of the same Verilog, so there the recount decides.
            return None
        if version in KEYED_BY_REPR and not isinstance(content, Source):
            keys = EarlierKeys(content, task.input_format, task.hints, task.options)
            return keys.key(version, budget, self._row()[1], earlier)
        logic = [
            (k.nodes, k.output_wires) if isinstance(k, Netlist) else k and k.rows() for k in earlier
        ]
        return key_of(version=version, request=self._request, budget=budget, earlier=logic)

    def _earlier_release(self) -> store.Stored | None:
        if not self._folder:
            return None
        is_netlist = self._task.options["multi_level"]
        releases = store.releases_of(
            self._folder, self._bound, self._row()[1], is_netlist=is_netlist
        )
        return next(filter(None, (self._load(k) for k in releases if k in EARLIER_RELEASES)), None)

    def _append(self, point: SweepPoint, unflipped: tuple[Cube, ...] | None) -> None:
        """With a free phase, the search without it goes on exactly as in a sweep without it."""
        self.points.append(attrs.evolve(point, seed=self._seed))
        if point.netlist is not None:
            self._task = attrs.evolve(self._task, rival=point.netlist)
        if point.cover is None:
            return
        phase = self._task.options.get("phase")
        is_free = bool(Phase.of(phase, point.cover).free)
        previous = unflipped if is_free else point.cover.cubes
        resumed = None
        if previous is not None:
            self._first = previous if self._first is None else self._first
            resumed = Resumption(previous, self._first, afresh=len(self.points) % 2 == 0)
        self._task = attrs.evolve(
            self._task, resumed=resumed, rival=point.cover if is_free else None
        )
