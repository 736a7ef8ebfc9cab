"""The signatures, the flags and the manual all agree with the one table of options."""

import inspect
import re
import typing

import pytest

import symals
from symals.api.options import OPTIONS, options_of
from symals.cli.main import main
from tests.support.outside import ROOT

AND = symals.Cover.from_rows(["11 1"])


@pytest.mark.parametrize("function", [symals.approximate, symals.sweep])
def test_signatures_have_types_and_defaults(function):
    parameters = inspect.signature(function).parameters
    effort = parameters["effort"]
    assert (effort.default, effort.kind) == ("normal", effort.KEYWORD_ONLY)
    assert typing.get_args(effort.annotation) == ("fast", "normal", "thorough")
    assert all(each.kind != each.VAR_KEYWORD for each in parameters.values())
    takes_lists = "Iterable" in str(parameters["max_distance"].annotation)
    assert takes_lists == (function is symals.sweep)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (symals.approximate, [AND, "1%"]),
        (symals.minimize, [AND]),
        (symals.compare, [AND, AND]),
        (symals.sweep, [AND]),
        (symals.Coverage, [AND]),
        (symals.read, ["in.pla"]),
    ],
)
def test_an_unknown_keyword_is_a_type_error(function, arguments):
    with pytest.raises(TypeError, match=rf"{function.__name__}\(\) got an unexpected .* 'sed'"):
        function(*arguments, sed=1)
    assert "memory_limit" in inspect.signature(function).parameters


def declared(function):
    """The type of each keyword that an editor sees, in any overload."""
    found = {}
    for own in typing.get_overloads(function) or [inspect.unwrap(function)]:
        code = own.__code__
        names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        found |= dict.fromkeys(names)
        if "keywords" in own.__annotations__:
            (group,) = typing.get_args(own.__annotations__["keywords"])
            found |= group.__annotations__
    return found


@pytest.mark.parametrize(
    "job",
    ["approximate", "approximate_netlist", "minimize", "fit", "compare", "sweep", "read", "write"],
)
def test_an_editor_sees_the_options_of_the_table(job):
    seen, options = declared(getattr(symals, job)), options_of(job)
    assert seen.keys() & OPTIONS.keys() == {option.name for option in options}
    for option in options:
        kinds = [k for k in typing.get_args(seen[option.name]) if not isinstance(k, typing.TypeVar)]
        assert seen[option.name] in (None, option.type) or set(kinds) == set(
            typing.get_args(option.type)
        )


def test_the_manual_has_every_option():
    manual = (ROOT / "docs/api.md").read_text()
    assert [name for name in OPTIONS if not re.search(rf"[`(, ]{name}[`),=]", manual)] == []


@pytest.mark.parametrize("command", ["approximate", "minimize", "fit", "compare", "sweep", "info"])
def test_help_has_the_flags_of_the_table(command, capsys):
    main([command, "--help"])
    shown = set(re.findall(r"(?m)^  (-[-\w]+)", capsys.readouterr().out))
    options = [*options_of(command), *options_of(f"--{command}")]
    flags = {option.flag for option in options if option.spelling}
    assert shown & {k.flag for k in OPTIONS.values()} == flags - {
        "--error-rate" * (command == "sweep")
    }


def test_help_starts_with_ten_flags(capsys):
    main(["approximate", "--help"])
    usual = capsys.readouterr().out.split("what most runs need:")[1].split("\n\n")[0]
    assert len(re.findall(r"(?m)^  -", usual)) == 10


def test_approximate_gives_a_netlist_as_the_flags_do():
    assert symals.approximate(AND, "1%", multi_level=True, effort="fast").gates == 1
    assert symals.approximate(AND, "1%", luts=4, effort="fast").luts == 1


def test_a_result_has_the_distances_of_a_word_that_no_bound_names():
    table = symals.from_function(lambda x: x * x // 8, inputs=5, outputs=7)
    result = symals.approximate(table, "20%")
    gaps = [abs(int(result.cover.evaluate(f"{x:05b}"), 2) - x * x // 8) for x in range(32)]
    assert (result.worst_error_distance, result.mean_error_distance * 32) == (max(gaps), sum(gaps))
    on_a_trace = symals.approximate(table, "50%", trace=[1, 9, 30])
    assert on_a_trace.mean_error_distance is not None
    assert on_a_trace.worst_error_distance is None


def test_compare_checks_what_must_be_exact():
    either = symals.Cover.from_rows(["1- 1"])
    assert symals.compare(AND, either, protected="0-").within_budget is True
    assert symals.compare(AND, either, protected="-0").within_budget is False
    assert symals.compare(AND, either, error_rate="50%", exact_outputs=[0]).within_budget is False
