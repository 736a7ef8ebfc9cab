"""The caller's own BDDs: read without making a node, and built without moving a variable."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import invert
from typing import Any

from symals.errors import ArgumentError
from symals.model.network import Gate, Network, multiplexer
from symals.sets.algebra import Algebra

_CACHED_CUBES = 4096


def _is_dd(value: object, kind: str) -> bool:
    modules = (sys.modules.get(name) for name in ("dd.cudd", "dd.autoref"))
    return any(module and isinstance(value, getattr(module, kind)) for module in modules)


def is_function(value: object) -> bool:
    return _is_dd(value, "Function")


def manager_of(functions: Sequence[Any]) -> Any:
    for function in functions:
        if not is_function(function):
            raise ArgumentError(f"expected a dd.cudd or dd.autoref function, not {function!r}")
        if function.bdd is not functions[0].bdd:
            raise ArgumentError("the functions belong to different BDD managers")
    return functions[0].bdd


def _nodes(functions: Sequence[Any]) -> dict[Any, tuple[Any, Any]]:
    """The children of each inner node without its complement mark, from the lowest level up."""
    children, stack = {}, list(functions)
    while stack:
        node = stack.pop()
        node = ~node if node.negated else node
        if node not in children and node.var is not None:
            children[node] = pair = node.low, node.high
            stack += pair
    return {node: children[node] for node in sorted(children, key=lambda node: -node.level)}


def support(functions: Sequence[Any]) -> list[str]:
    """The variables that the functions depend on, top first."""
    return _variables(_nodes(functions))


def _variables(nodes: dict[Any, tuple[Any, Any]]) -> list[str]:
    return list(dict.fromkeys(node.var for node in reversed(nodes)))


def with_support(functions: Sequence[Any]) -> tuple[list[str], Network]:
    """`support`, and `to_network` over it."""
    nodes = _nodes(functions)
    inputs = _variables(nodes)
    return inputs, _network(functions, nodes, inputs)


def to_network(functions: Sequence[Any], inputs: Sequence[str]) -> Network:
    """One multiplexer for each node, and one output for each function."""
    return _network(functions, _nodes(functions), inputs)


def _network(
    functions: Sequence[Any], nodes: dict[Any, tuple[Any, Any]], inputs: Sequence[str]
) -> Network:
    position = {name: i for i, name in enumerate(inputs)}
    gates = [Gate((), (), inverted=True)]
    signals = {functions[0] | ~functions[0]: len(inputs)}

    def signal(node: Any) -> int:
        if (found := signals.get(node)) is None:
            gates.append(Gate((signals[~node],), (0b01,)))
            signals[node] = found = len(inputs) + len(gates) - 1
        return found

    for node, (low, high) in nodes.items():
        if (select := position.get(node.var)) is None:
            raise ArgumentError(f"a BDD depends on {node.var!r}, which is not one of the inputs")
        gates.append(multiplexer(select, signal(low), signal(high)))
        signals[node] = len(inputs) + len(gates) - 1
    outputs = tuple(map(signal, functions))
    return Network(len(inputs), tuple(gates), outputs)


@contextmanager
def borrowed(manager: Any, inputs: Sequence[str]) -> Iterator[Algebra]:
    """Sets in the caller's manager, with reordering held off meanwhile."""
    if not _is_dd(manager, "BDD"):
        raise ArgumentError(f"expected a dd.cudd or dd.autoref manager, not {manager!r}")
    if missing := [name for name in inputs if name not in manager.vars]:
        raise ArgumentError(f"declare these inputs in the manager first: {', '.join(missing)}")
    if type(manager).__module__ == "dd.autoref":
        from symals.sets.autoref import allow_recursion

        allow_recursion(len(manager.vars))
    reordering = manager.configure()["reordering"]
    manager.configure(reordering=False)
    try:
        yield algebra_of(manager, [manager.var(name) for name in inputs])
    finally:
        manager.configure(reordering=reordering)


def algebra_of(manager: Any, inputs: Sequence[Any]) -> Algebra:
    """Sets in the caller's manager, with any functions for inputs."""
    return Algebra(manager.false, invert, inputs, _CACHED_CUBES)
