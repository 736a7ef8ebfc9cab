"""What `compare` returns."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

import attrs

from symals.model.results import Findings, errors_text


@attrs.frozen
class WrongVector:
    """Strings in column order. `expected` has a - where the circuit does not care."""

    inputs: str
    expected: str
    actual: str


@attrs.frozen(kw_only=True, repr=False)
class Comparison(Findings[Fraction]):
    """Counts and means follow the weighting; the worst case does not.

    What could not be counted exactly is None.
    """

    errors: int | None
    error_probability: Fraction | None
    output_errors: tuple[int, ...] | None
    mean_hamming_distance: Fraction | None = None
    examples: tuple[WrongVector, ...]
    within_budget: bool | None = None
    """Whether every bound that was given was shown to hold; None if none was given."""
    is_decided: bool = True
    """False if the bounds could be neither shown nor refuted."""
    way: str = attrs.field(default="", eq=False)
    """How it was found, as in `Statistics.backend`."""
    _count_relative_error: Callable[[], Fraction] | None = attrs.field(default=None, eq=False)

    def __attrs_post_init__(self) -> None:
        """The relative error takes far longer than the others, so it is counted only if it is
        read."""
        if self._count_relative_error is not None:
            object.__delattr__(self, "mean_relative_error")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Fraction:
            if name != "mean_relative_error":
                raise AttributeError(f"'Comparison' object has no attribute {name!r}")
            object.__setattr__(self, name, value := self._count_relative_error())
            return value

    @property
    def error_rate(self) -> float | None:
        return None if self.error_probability is None else float(self.error_probability)

    def __repr__(self) -> str:
        return f"<Comparison: {errors_text(self.errors, self.error_rate)}>"
