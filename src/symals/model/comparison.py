"""What `compare` returns."""

from fractions import Fraction

import attrs

from symals.model.results import Figures, short_count


@attrs.frozen
class WrongVector:
    """Strings in column order. `expected` has a - where the circuit does not care."""

    inputs: str
    expected: str
    actual: str


@attrs.frozen(kw_only=True, repr=False)
class Comparison(Figures[Fraction]):
    """Exact error measures. Counts and means follow the weighting; the worst case does not."""

    errors: int
    error_probability: Fraction
    output_errors: tuple[int, ...]
    mean_hamming_distance: Fraction
    examples: tuple[WrongVector, ...]
    within_budget: bool | None = None
    """Whether every bound that was given holds; None if none was."""

    @property
    def error_rate(self) -> float:
        return float(self.error_probability)

    def __repr__(self) -> str:
        return f"<Comparison: {short_count(self.errors)} errors ({self.error_rate * 100:.4g}%)>"
