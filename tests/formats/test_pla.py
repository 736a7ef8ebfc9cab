import json
import subprocess
import sys
import warnings

import pytest
from hypothesis import given

import symals
from symals import FormatError, SymalsWarning
from tests.support import brute, strategies
from tests.support.outside import SHARED, needs_cudd, needs_shared

HEAD = ".i 3\n.o 2\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "in.pla").write_text(text, encoding="utf-8")
        return symals.read_pla(tmp_path / "in.pla")

    return read


@given(strategies.circuits())
def test_round_trip(tmp_path, circuit):
    symals.write_pla(circuit, tmp_path / "out.pla")
    assert symals.read_pla(tmp_path / "out.pla") == circuit


@pytest.mark.parametrize(
    ("kind", "values"),
    [("f", "1000"), ("fd", "10-0"), ("fr", "10--"), ("fdr", "10--"), ("r", "1011"), ("dr", "10-1")],
)
def test_types(read, kind, values):
    circuit = read(f".i 2\n.o 1\n.type {kind}\n00 1\n01 0\n10 -\n11 ~\n")
    assert "".join(brute.table(circuit)) == values


def test_a_dont_care_wins_over_the_on_set(read):
    assert brute.table(read(".i 1\n.o 1\n- 1\n1 -\n")) == ["1", "-"]


@pytest.mark.parametrize(
    "body",
    [
        "1-0|10\n011|01",
        "1-010\n01101\n",
        "1-\n0 10\n011\n01\n",
        "1 - 0 1 0\n0 1 1 0 1\n",
        "120 43\n011 ~1# why\n",
        "1x0 10\n011 01\n111 00\n.END\n111 11",
        "1X0 10\n# between\n011 01\n.e",
    ],
)
def test_ways_to_write_rows(read, body):
    assert read(HEAD + body).cover.rows() == ["1-0 10", "011 01"]


def test_names_may_wrap_and_hold_a_hash(read):
    cover = read(HEAD + ".ilb a#1 b # two\n c\n.ob p q\n111 11\n").cover
    assert (cover.input_names, cover.output_names) == (("a#1", "b", "c"), ("p", "q"))


@pytest.mark.parametrize(
    ("body", "rows"),
    [
        ("", []),
        ("11- 10\n11- 10\n", ["11- 10"]),
        ("111 00\n", []),
        ("0-- 01\n1-- 01\n", ["--- 01"]),
    ],
)
def test_degenerate_covers(read, body, rows):
    assert symals.approximate(read(HEAD + body), max_errors=0).cover.rows() == rows


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (HEAD + "11 10\n111 01\n", 3, "short row"),
        (HEAD + "111 10\n1111 01\n11 01\n", 4, "long row"),
        (HEAD + "11 1\n1 1\n", 3, "short row"),
        (HEAD + "11 101\n", 3, "gap"),
        (HEAD + "111 10\n11\n.e\n", 4, "short row"),
        (HEAD + "111 10\n11", 4, "truncated"),
        (HEAD + ".p 3\n111 10\n", 4, "truncated"),
        (HEAD + "1?1 10\n", 3, "unexpected '?'"),
        (HEAD + "1~1 10\n", 3, "among the inputs"),
        (
            HEAD + ".type fr\n11- 1~\n000 00\n-11 0~\n",
            6,
            "line 4 overlaps the OFF-set row on line 6",
        ),
        (HEAD + ".ilb a b\n111 10\n", 3, "2 input names for 3"),
        (HEAD + ".ilb a b\n.ob p q\n", 3, "2 input names for 3"),
        (HEAD + ".ob p q r\n", 3, "3 output names for 2"),
        (HEAD + ".ilb a b a\n", 3, "duplicate input name 'a'"),
        (HEAD + ".i 4\n", 3, "again"),
        (HEAD + ".type z\n", 3, ".type"),
        (HEAD + "111 10\n.type fr\n", 4, "before the first row"),
        (HEAD + "#.phase 1\n", 3, "#.phase"),
        *((HEAD + f"{word} 1\n", 3, word) for word in (".mv", ".kiss", ".symbolic", ".pair")),
        (".i 999999999\n", 1, "limit"),
        (".i 1\n.o 999999999\n", 2, "limit"),
        (".i -1\n", 1, "whole number"),
        (".i " + "9" * 5000, 1, "whole number"),
        ("111 10\n" + HEAD, 1, "expected .i and .o"),
        ("", 1, "not a PLA"),
        ("module m;\nendmodule\n", 2, "not a PLA"),
        (".inputs a\n", 1, "BLIF"),
        (HEAD + "\0\1\2", 3, "binary"),
    ],
)
def test_ambiguous_files_name_line_and_cause(read, text, line, cause):
    with pytest.raises(FormatError) as caught:
        read(text)
    assert f"in.pla:{line}: " in str(caught.value)
    assert cause in caught.value.cause


@pytest.mark.parametrize("line", [".p 7", ".p 0", ".wat", ".phase 10"])
def test_warnings_leave_the_rows_as_they_are(read, line):
    with pytest.warns(SymalsWarning, match=r"in\.pla:3: "):
        assert read(f"{HEAD}{line}\n111 11\n.e\n").cover.evaluate("111") == "11"


@pytest.mark.filterwarnings("ignore:.*other tools take")
def test_an_inverted_output_stays_inverted_in_every_format(read, tmp_path):
    with pytest.warns(SymalsWarning, match="complement"):
        result = symals.approximate(read(HEAD + "#.phase 10\n111 11\n"), max_errors=0)
    assert result.cover.evaluate("111") == "10"
    symals.write_pla(result, tmp_path / "out.pla")
    symals.write_blif(result, tmp_path / "out.blif")
    assert "#.phase 10\n" in (tmp_path / "out.pla").read_text()
    assert brute.table(symals.read_blif(tmp_path / "out.blif")) == ["01"] * 7 + ["10"]


@needs_shared
@needs_cudd
@pytest.mark.parametrize("path", sorted(SHARED.glob("circuits/raw/*.pla")), ids=lambda p: p.stem)
@pytest.mark.slow
def test_the_judge_agrees_on_files_as_distributed(path, tmp_path):
    with warnings.catch_warnings(action="error"):
        circuit = symals.read_pla(path)
    with warnings.catch_warnings(action="ignore"):
        result = symals.approximate(circuit, "1%", effort="fast", time_limit=0.5)
    symals.write_pla(result, tmp_path / "out.pla")
    command = [sys.executable, SHARED / "tools/judge.py", path, tmp_path / "out.pla"]
    judged = json.loads(subprocess.check_output(command))
    for key in ("original_literals", "literals", "errors"):
        assert judged[key] == getattr(result, key)


@pytest.mark.parametrize(
    "header", [".i 2 .o 1\n.ilb .p b", ".i 2 .o 1 .ilb .p b .ob y .type fr .p 1 # .e"]
)
def test_several_keywords_on_a_line(read, header):
    cover = read(header + "\n10 1\n.p 1 .e\n11 1\n").cover
    assert (cover.input_names, cover.rows()) == ((".p", "b"), ["10 1"])


@pytest.mark.filterwarnings("error")
def test_each_phase_comment_complements_again(read):
    assert read("#.phase 00\n" + HEAD + "#.phase 00\n111 10\n").cover.evaluate("111") == "10"
    with pytest.warns(SymalsWarning, match=r"#\.phase 01"):
        assert read("#.phase 00\n" + HEAD + "#.phase 10\n111 10\n").cover.evaluate("111") == "00"


@pytest.mark.filterwarnings("error")
def test_an_output_3_is_a_warning_only_where_espresso_reads_another_function(read):
    assert brute.expected(read(HEAD + "111 13\n"), "111") == "10"
    assert brute.expected(read(HEAD + ".type fr\n111 13\n11- ~0\n"), "111") == "10"
    with pytest.warns(SymalsWarning, match=r"in\.pla:5: an output 3"):
        assert brute.expected(read(HEAD + ".type fr\n000 00\n111 13\n"), "111") == "1-"
