"""The pytest plugin. pytest loads it in every run, so it imports the rest only when used."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from symals.api.arguments import Design

# A run of fewer literals times inputs than this is repeated, since it is short.
_SHORT_RUN, _ROUNDS = 10_000, 3


@pytest.fixture
def symals_study(request: pytest.FixtureRequest, benchmark: Any) -> Callable[..., dict[str, Any]]:
    """Times `symals.approximate` in a fresh process, so that peak memory is that run's alone."""
    from symals.api.arguments import as_circuit
    from symals.batch.workers import IsolatedProcesses
    from symals.model.circuit import exact_cover
    from symals.studies import worker

    def study(
        design: "Design",
        *,
        x: float | None = None,
        axis: str = "inputs",
        series: str | None = None,
        **options: Any,
    ) -> dict[str, Any]:
        circuit = as_circuit(design)
        cover = None if options.get("multi_level") or options.get("luts") else exact_cover(circuit)
        literals = None if cover is None else cover.literals
        rounds = _ROUNDS if literals and literals * circuit.inputs < _SHORT_RUN else 1
        benchmark.group = axis
        process = IsolatedProcesses(1)
        try:
            process.submit(worker.prepare, circuit, options).result()
            figures: dict[str, Any] = benchmark.pedantic(
                lambda: process.submit(worker.run).result(), rounds=rounds
            )
        finally:
            process.shutdown(cancel_futures=True)
        benchmark.extra_info.update(
            figures,
            series=series or request.node.originalname.removeprefix("test_"),
            x=circuit.inputs if x is None else x,
            original_literals=literals,
        )
        return figures

    return study
