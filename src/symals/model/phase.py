"""Which outputs may be the complement of their sum."""

import attrs

from symals.errors import ArgumentError
from symals.model.cover import Cover


@attrs.frozen
class Phase:
    """Masks of outputs. To flip one is to give it the phase that the circuit does not."""

    flipped: int = 0
    free: int = 0

    @classmethod
    def of(cls, given: str | None, ports: Cover) -> "Phase":
        if given is None:
            return cls()
        check_phase(given)
        pattern = "-" * ports.outputs if given == "free" else given
        if len(pattern) != ports.outputs:
            raise ArgumentError(f"phase has {len(pattern)} marks for {ports.outputs} outputs")
        inverted, free = (sum(1 << j for j, k in enumerate(pattern) if k == mark) for mark in "0-")
        return cls((inverted ^ ports.inverted) & ~free, free)


def check_phase(given: object) -> None:
    if given != "free" and not (isinstance(given, str) and given and not given.strip("01-")):
        raise ArgumentError(
            'phase must be "free", or a mark for each output: 1 for plain, 0 for inverted, '
            f"- for free; not {given!r}"
        )
