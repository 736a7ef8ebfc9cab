import io

from hypothesis import given
from hypothesis import strategies as st
from vcd.reader import TokenKind, tokenize

from symals.formats.traces.vcd_tokens import Tokens

PLAIN = ["#0", "#17", "1!", "x#", "01", "0$end", "b0101 b1", "bxz1 #5", "b1\n\t!"]
RARE = ["#3.0", "H!", "X%", "B10 !", "bU-l !", "b !", "r1.5 1!", "sb1 #", "$dumpvars", "$end"]
COMMENTS = ["$comment #5 1! b1 ! $end", "$comment\n#9\n$end"]


def number(bits):
    return int(bits, 2) if isinstance(bits, str) and set(bits) <= set("01") else bits


@given(
    st.lists(
        st.tuples(st.sampled_from(PLAIN + RARE + COMMENTS), st.sampled_from([" ", "\n", "\r\n\t"]))
    )
)
def test_the_changes_are_those_that_pyvcd_alone_finds(words):
    data = "".join(word + space for word, space in words).encode()
    expected = []
    for token in tokenize(io.BytesIO(data)):
        if token.kind is TokenKind.CHANGE_TIME:
            expected.append((None, token.data))
        elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
            expected.append((token.data.id_code, number(token.data.value)))
    found = Tokens(data, "run.vcd").changes()
    assert [(code, number(value)) for code, value in found] == expected
