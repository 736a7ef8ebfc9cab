"""Turn what callers pass into checked values of the model."""

from typing import Any, TypeAlias

import attrs

from symals.api.lists import as_list
from symals.api.options import Group, take
from symals.api.protected import portable_protected, protected_network
from symals.api.weighting import portable_weighting, resolve_weighting
from symals.api.words import Outputs, named_word, output_positions, output_word, whole_buses
from symals.errors import ArgumentError
from symals.formats.text import read_bytes, source_name, unpacked
from symals.model.as_netlist import check_gates
from symals.model.bounds import Quantity
from symals.model.budget import Budget
from symals.model.circuit import (
    Circuit,
    has_clock,
    source_of,
)
from symals.model.cover import Cover
from symals.model.devices import DEVICES
from symals.model.library import Library
from symals.model.netlist import Netlist, as_network, is_clocked, ports_of
from symals.model.options import Options, check_choice
from symals.model.phase import Phase
from symals.model.request import Request
from symals.model.requirements import Constraint, Requirements
from symals.model.source import Source
from symals.solving.collapse import NO_COVER, CollapseLimits, from_network
from symals.solving.job import Job
from symals.solving.results import NetlistResult, Result
from symals.solving.sparseness import warn_if_unrepeated

Design: TypeAlias = Circuit | Cover | Result | Netlist | NetlistResult

# With more inputs, the distances of a word that nobody has asked about may take long to count.
_MOST_INPUTS_UNASKED = 32


def as_circuit(design: Design) -> Circuit:
    if isinstance(design, Circuit):
        return design
    if isinstance(design, Cover | Result):
        return Circuit(design if isinstance(design, Cover) else design.cover)
    if (netlist := netlist_in(design)) is not None:
        registers = netlist.registers if is_clocked(netlist) else None
        source = Source(ports_of(netlist), as_network(netlist), registers=registers)
        return from_network(source, CollapseLimits())
    raise ArgumentError(
        f"expected a Circuit, a Cover or a Result, or a netlist, not {type(design).__name__}; "
        "files are read with read, read_pla or read_blif"
    )


def netlist_in(design: Design) -> Netlist | None:
    if isinstance(design, NetlistResult):
        return design.netlist
    return design if isinstance(design, Netlist) else None


def resolve_job(
    circuit: Circuit, budget: Budget | None, *, phase: str | None = None, **given: Any
) -> Job:
    """`given` is what `portable` returns.

    With no budget, the job is for the minimiser alone.
    """
    options = Options(
        **{name: given.pop(name) for name in attrs.fields_dict(Options) if name in given}
    )
    check_kind(options, phase)
    if options.multi_level and (source := source_of(circuit)) and source.is_netlist:
        check_gates(len(source.network.gates))
    if has_clock(circuit) and not options.multi_level:
        raise ArgumentError(NO_COVER)
    requirements = resolve_requirements(circuit, budget, options.memory_limit, **given)
    requirements = attrs.evolve(requirements, keeps_timing=has_clock(circuit))
    options = attrs.evolve(options, phase=Phase.of(phase, circuit.ports))
    requirements = requirements.with_no_error() if budget is None else requirements
    trace = getattr(given.get("trace"), "source", None) or None
    request = Request(circuit, budget or Budget(()), requirements, options, trace)
    if budget is not None:
        warn_if_unrepeated(requirements, circuit.inputs)
    return Job(circuit, requirements, options, only_minimises=budget is None, request=request)


def resolve_requirements(
    circuit: Circuit,
    budget: Budget | None,
    memory_limit: int | None,
    *,
    protected: Any = None,
    exact_outputs: Outputs = (),
    bit_order: Outputs | None = None,
    signed: bool | None = None,
    reports_any_word: bool = False,
    **weighting: Any,
) -> Requirements:
    """`weighting` has what `portable_weighting` returns."""
    ports, allowances = circuit.ports, budget.amounts if budget else ()
    exact = set(output_positions("exact_outputs", ports, exact_outputs))
    words = {
        k.word: named_word(k.bound.keyword, ports, k.word, signed) for k in allowances if k.word
    }
    needs_word = any(k.bound.quantity == Quantity.DISTANCE and not k.word for k in allowances)
    default = None
    if bit_order is not None or needs_word or (not words and (signed or reports_any_word)):
        default = output_word(ports, bit_order, signed, required=needs_word or not reports_any_word)
    reported = list(dict.fromkeys(filter(None, [default, *words.values()])))
    if reports_any_word and not reported:
        reported = whole_buses(ports)
    constraints = tuple(
        Constraint(
            bound,
            amount,
            words.get(name or "", default) if bound.quantity == Quantity.DISTANCE else None,
        )
        for bound, amount, name in allowances
    )
    if constraints and all(constraint.word for constraint in constraints):
        # No bound speaks of the other outputs, so they must stay exact.
        bounded = {output for k in constraints if k.word for output in k.word.outputs}
        exact |= set(range(ports.outputs)) - bounded
    if len({constraint.metric for constraint in constraints}) < len(constraints):
        raise ArgumentError("one word is given the same bound under two names")
    covers_all = bool(reported or exact) or protected is not None
    if not reported and ports.inputs <= _MOST_INPUTS_UNASKED:
        reported = list(filter(None, [output_word(ports, None, None, required=False)]))
    return Requirements(
        constraints=constraints,
        weighting=resolve_weighting(
            circuit, budget, covers_all=covers_all, memory_limit=memory_limit, **weighting
        ),
        words=tuple(reported),
        protected=None
        if protected is None
        else protected_network(ports, portable_protected(protected)),
        exact_outputs=sum(1 << position for position in exact),
    )


def check_kind(options: Options, phase: str | None) -> None:
    """Refuse what means nothing for a netlist, or for a cover."""
    if options.confidence is not None and not options.multi_level:
        raise ArgumentError("confidence (--confidence) is for a netlist; add --multi-level")
    for name, is_given in (
        ("method", options.method != "search"),
        ("cost", options.cost != "literals"),
        ("phase", phase is not None),
        ("prove", options.prove),
    ):
        if is_given and options.multi_level:
            raise ArgumentError(
                f"{name} (--{name}) is for two-level covers, and means nothing for a multi-level "
                "netlist"
            )


def portable(given: dict[str, Any]) -> dict[str, Any]:
    """Options as `resolve_job` takes them: fit to be pickled and to be used often."""
    found = dict(given)
    found |= portable_weighting(**take(found, Group.WEIGHTS))
    if found.get("protected") is not None:
        found["protected"] = portable_protected(found["protected"])
    if isinstance(exact := found.get("exact_outputs"), str):
        found["exact_outputs"] = [exact]
    for name in found.keys() & {"exact_outputs", "bit_order"}:
        if not isinstance(found[name], str | None):
            found[name] = as_list(name, found[name])
    if not isinstance(path := found.get("liberty"), Library | None):
        name = source_name(path)
        found["liberty"] = Library(unpacked(read_bytes(path), name), name)
    if found.get("luts") is None and (family := found.get("primitives")) is not None:
        check_choice("primitives", family, tuple(DEVICES))
        found["luts"] = DEVICES[family].lut_size
    if found.get("luts") is not None or found.get("liberty") is not None:
        found["multi_level"] = True
    return found
