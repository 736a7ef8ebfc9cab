import pytest

import symals


@pytest.mark.parametrize("bits", [2, 4, 8, 16])
def test_equality(symals_study, bits):
    equal = symals.from_expressions(" & ".join(f"~(a{k} ^ b{k})" for k in range(bits)))
    symals_study(equal, x=bits, axis="bits", error_rate="1%", effort="fast")
