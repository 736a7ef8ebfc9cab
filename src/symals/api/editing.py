"""The symbolic coverage, for callers who write their own heuristic."""

import weakref
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Unpack

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.api.arguments import Design, as_circuit
from symals.api.keywords import CoverageKeywords
from symals.api.lists import as_list
from symals.api.options import spelled_out, with_defaults
from symals.api.weighting import (
    portable_weighting,
    resolve_weighting,
)
from symals.errors import ArgumentError, ResourceError
from symals.model import masks
from symals.model.circuit import (
    Circuit,
    all_cubes,
    collapsed,
    source_of,
)
from symals.model.cover import Cover, Cube, check_vector, port_names
from symals.model.limits import COLLAPSE_CUBES
from symals.model.options import Options
from symals.model.ports import aligned
from symals.model.requirements import Requirements
from symals.model.results import short_count
from symals.sets import foreign
from symals.sets.algebra import VectorSet
from symals.sets.backends import open_bdd_space
from symals.sets.bdd import BddSpace
from symals.sets.memory import guarded
from symals.sets.network import evaluate
from symals.sets.order import connected_order
from symals.sets.space import Space
from symals.solving.collapse import cubes_between
from symals.two_level.edit import Edit
from symals.two_level.problem import Problem, problem_space
from symals.two_level.state import CoverState


def _outlive(owner: object, *parts: object) -> None:
    """Keep BDDs out of the caller's reference cycles, where `dd` frees them in the wrong order."""
    weakref.finalize(owner, id, parts).atexit = False


class InputSet:
    """A set of input vectors from a `Coverage`. Sets of one coverage take `&`, `|` and `-`."""

    def __init__(self, space: Space, names: tuple[str, ...], vectors: VectorSet) -> None:
        self._space, self._names, self._vectors = space, names, vectors
        _outlive(self, space, vectors)

    @property
    def count(self) -> int:
        """The exact number of vectors."""
        return self._space.count(self._vectors)

    @guarded
    def cubes(self, max_cubes: int = COLLAPSE_CUBES) -> list[str]:
        """Input parts such as `"1-0"` whose union is the set."""
        parts = self._parts(max_cubes)
        return sorted(masks.format_inputs(part, len(self._names)) for part in parts)

    def _parts(self, most: int) -> list[int]:
        space, vectors = self._space, self._vectors
        if isinstance(space, BddSpace):
            return [cube.inputs for cube in cubes_between(space, [(0, vectors, vectors)], most)]
        if self.count > most:
            raise ResourceError(f"the set has more than {most:,} vectors; raise max_cubes")
        return list(space.minterms(vectors))

    @guarded
    def to_bdd(self, manager: Any) -> Any:
        """The set in the caller's manager, by input name."""
        with foreign.borrowed(manager, self._names) as algebra:
            if not isinstance(self._space, BddSpace):
                return algebra.union(map(algebra.cube, self._space.minterms(self._vectors)))
            network = foreign.to_network([self._vectors], list(map(str, range(len(self._names)))))
            return next(evaluate(algebra, network, network.outputs))

    def __contains__(self, vector: str) -> bool:
        check_vector(vector, len(self._names))
        return self._space.holds(self._vectors, masks.parse_inputs(vector))

    def __bool__(self) -> bool:
        return bool(self._vectors != self._space.empty)

    def __eq__(self, other: object) -> bool:
        same_space = isinstance(other, InputSet) and other._space is self._space
        return same_space and bool(self._vectors == self._operand(other))

    def __hash__(self) -> int:
        return hash(self._vectors)

    @guarded
    def __and__(self, other: "InputSet") -> "InputSet":
        return InputSet(self._space, self._names, self._vectors & self._operand(other))

    @guarded
    def __or__(self, other: "InputSet") -> "InputSet":
        return InputSet(self._space, self._names, self._vectors | self._operand(other))

    @guarded
    def __sub__(self, other: "InputSet") -> "InputSet":
        return InputSet(self._space, self._names, self._vectors & ~self._operand(other))

    def _operand(self, other: object) -> VectorSet:
        if not isinstance(other, InputSet) or other._space is not self._space:
            raise ArgumentError("only sets from the same Coverage can be combined")
        return other._vectors

    def __repr__(self) -> str:
        return f"<InputSet: {short_count(self.count)} vectors>"


def _space_for(circuit: Circuit, requirements: Requirements, options: Options) -> Space:
    """One whose sets can be listed as cubes."""
    if requirements.weighting.listed is not None:
        return problem_space(circuit, requirements, attrs.evolve(options, backend="listed"))
    if source := source_of(circuit):
        return open_bdd_space(source.order or (), options.memory_limit)
    return open_bdd_space(connected_order(circuit.inputs, all_cubes(circuit)), options.memory_limit)


class Coverage:
    """A cover under edit, with its exact errors against `circuit`. It is a set of cubes.

    It starts from `cover`, or from the circuit's own. The other arguments are those of
    `approximate`. Use it from one thread at a time.
    """

    @guarded
    @spelled_out
    def __init__(
        self, circuit: Design, cover: Design | None = None, **keywords: Unpack[CoverageKeywords]
    ) -> None:
        given = with_defaults("Coverage", keywords)
        memory_limit = given.pop("memory_limit")
        circuit = collapsed(as_circuit(circuit))
        start = circuit.cover if cover is None else aligned(as_circuit(cover).cover, circuit.ports)
        self._ports = attrs.evolve(circuit.ports, cubes=(), inverted=start.inverted)
        options = Options(memory_limit=memory_limit)
        portable = portable_weighting(**given)
        weighting = resolve_weighting(
            circuit, covers_all=False, memory_limit=memory_limit, **portable
        )
        if weighting.trace is None and not weighting.over_care:
            # Unless only some vectors count, `unique` speaks of them all.
            weighting = attrs.evolve(weighting, listed=None)
        requirements = Requirements(weighting=weighting).with_no_error()
        self._space = _space_for(circuit, requirements, options)
        cubes = dict.fromkeys(cube for cube in start.cubes if cube.outputs)
        problem = Problem(ErrorModel(self._space, circuit, requirements, memory_limit))
        self._state = CoverState(problem.flipped(start.inverted ^ circuit.ports.inverted), cubes)
        self._edits: list[Edit] = []
        _outlive(self, self._state, self._edits)
        self._state.snapshot()  # Counts now, where a lack of memory is reported.

    @property
    def cover(self) -> Cover:
        return attrs.evolve(self._ports, cubes=self._state.cubes())

    @property
    def literals(self) -> int:
        return self._state.cost

    @property
    def errors(self) -> int:
        return self._state.problem.count(self._state.eics)

    @property
    def error_probability(self) -> Fraction:
        return self.probability(self.eics)

    @property
    def error_rate(self) -> float:
        return float(self.error_probability)

    @guarded
    def probability(self, vectors: InputSet) -> Fraction:
        """The weight of a set, as a share of what the rate is over."""
        problem = self._state.problem
        return Fraction(problem.measure.of(self.eics._operand(vectors)), problem.total)

    @property
    def eics(self) -> InputSet:
        """The vectors on which an output is wrong."""
        return self._wrap(self._state.eics)

    @guarded
    def unique(self, cube: Cube) -> InputSet:
        """The vectors that, on at least one of its outputs, no other cube covers."""
        slot, state = self._slot(cube), self._state
        everywhere = (self._space.full,) * self._ports.outputs
        return self._wrap(state.index.unique(slot, cube.outputs, everywhere))

    def insertion_cost(self, cube: Cube) -> int:
        """The change in `errors` if the cube were inserted; negative if it repairs some."""
        return self._cost(insert=[cube])

    def removal_cost(self, cube: Cube) -> int:
        """The change in `errors` if the cube were removed; negative if that repairs some."""
        return self._cost(remove=[cube])

    @guarded
    def apply(self, *, insert: Iterable[Cube] = (), remove: Iterable[Cube] = ()) -> None:
        """Remove and then insert cubes, as one step. If that fails, nothing has changed."""
        insert, state = as_list("insert", insert), self._state
        self._ports.check_cubes(insert)
        slots = [self._slot(cube) for cube in as_list("remove", remove)]
        with Edit(state) as edit:
            for slot in slots:
                edit.remove(slot)
            for cube in insert:
                if cube.outputs and self._find(cube) is None:
                    edit.put(state.index.vacancy(), cube.inputs, cube.outputs)
            edit.settle()  # Counts now, so that a lack of memory shows while it can be undone.
        self._edits.append(edit)

    def undo(self) -> None:
        """Take back the latest `apply` that has not been taken back."""
        if not self._edits:
            raise ArgumentError("there is nothing to undo")
        self._edits.pop().undo()

    def _cost(self, **edit: list[Cube]) -> int:
        self.apply(**edit)
        errors = self.errors
        self.undo()
        return errors - self.errors

    def _find(self, cube: Cube) -> int | None:
        inside = self._state.index.contained(cube.inputs, cube.outputs)
        return next((slot for slot in inside if self._state.cube(slot) == cube), None)

    def _slot(self, cube: Cube) -> int:
        self._ports.check_cubes([cube])
        slot = self._find(cube)
        if slot is None:
            raise ArgumentError(f"{cube} is not in the cover")
        return slot

    def _wrap(self, vectors: VectorSet) -> InputSet:
        occurring = vectors & self._state.problem.weights.support
        return InputSet(self._space, port_names(self._ports)[0], occurring)

    def __repr__(self) -> str:
        return f"<Coverage: {self.literals} literals, {short_count(self.errors)} errors>"
