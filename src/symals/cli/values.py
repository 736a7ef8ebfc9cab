"""The values that flags take, parsed for argparse."""

import re
import warnings
from argparse import ArgumentTypeError
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar, get_args

from symals.api.options import Option
from symals.errors import ArgumentError, SymalsWarning
from symals.model.options import BIT_ORDERS
from symals.model.quantities import Amount, exact_fraction

_T = TypeVar("_T")


def _fraction(name: str, text: str) -> Fraction:
    try:
        return exact_fraction(name, text)
    except ArgumentError as error:
        raise ArgumentTypeError(str(error)) from None


def rate(text: str) -> Fraction:
    value = _fraction("the rate", text)
    if value == 1 and "%" not in text:
        raise ArgumentTypeError(f"{text} is ambiguous; write 1% or 0.01, or else 100%")
    return value


def amount(text: str) -> str:
    try:
        Amount.of("the bound", text)
    except ArgumentError as error:
        raise ArgumentTypeError(str(error)) from None
    return text


def amounts_by_word(text: str) -> list[str | dict[str, str]]:
    """Amounts, or words with theirs. A word that comes again starts another set of them."""
    found: list[str | dict[str, str]] = []
    for item in text.split(","):
        name, equals, value = item.strip().rpartition("=")
        if found and isinstance(found[-1], dict) != bool(equals):
            raise ArgumentTypeError(
                "give plain amounts, or NAME=AMOUNT for each word, but not both"
            )
        if not equals:
            found.append(amount(value))
        elif found and isinstance(found[-1], dict) and name not in found[-1]:
            found[-1][name] = amount(value)
        else:
            found.append({name: amount(value)})
    return found


def amount_by_word(text: str) -> str | dict[str, str]:
    found = amounts_by_word(text)
    if isinstance(found[0], str):
        return amount(text)
    if len(found) > 1:
        message = f"in {text!r} a word is given twice; only its last amount counts"
        warnings.warn(message, SymalsWarning, stacklevel=2)
    return {name: value for each in found if isinstance(each, dict) for name, value in each.items()}


def count(text: str) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,4000}\s*", text):
        raise ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def seconds(text: str) -> float:
    if not re.fullmatch(r"([0-9]{1,9}\.?[0-9]*|\.[0-9]+)(e-?[0-9])?s?", text):
        raise ArgumentTypeError(f"expected seconds such as 30 or 2.5, not {text!r}")
    return float(text.removesuffix("s"))


def nanoseconds(text: str) -> float:
    if not (match := re.fullmatch(r"([0-9]{1,9}\.?[0-9]*|\.[0-9]+) ?(ns)?", text)):
        raise ArgumentTypeError(f"expected nanoseconds such as 10 or 2.5, not {text!r}")
    return float(match[1])


def size(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) *(?:([KMGT])I?)?B?", text.upper())
    value = match and int(Fraction(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
    if not value or value < 1 << 20:
        raise ArgumentTypeError(f"expected 1M or more, written like 512M or 4G, not {text!r}")
    return value


def listed(parse: Callable[[str], _T]) -> Callable[[str], list[_T]]:
    return lambda text: [parse(item.strip()) for item in text.split(",")]


def probabilities(text: str) -> list[Fraction] | dict[str, Fraction]:
    pairs = [item.strip().rpartition("=") for item in text.split(",")]
    values = [_fraction("a probability", value) for _, _, value in pairs]
    names = [name for name, _, _ in pairs]
    if not any(names):
        return values
    if not all(names) or len(set(names)) < len(names):
        raise ArgumentTypeError("give one value for each input, or NAME=VALUE once for some")
    return dict(zip(names, values, strict=True))


def columns(text: str) -> int | list[str]:
    return count(text) if re.fullmatch(r"\s*-?[0-9]+\s*", text) else listed(str)(text)


def setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def define(text: str) -> tuple[str, str]:
    """A name alone is 1, as in compilers."""
    return setting(text if "=" in text else f"{text}=1")


def order(text: str) -> str | list[str]:
    return text if text in BIT_ORDERS else text.split(",")


_SPELLINGS: dict[str, dict[str, Any]] = {
    "text": {"metavar": "TEXT"},
    "file": {"metavar": "FILE"},
    "switch": {"action": "store_const", "const": True},
    "count": {"type": count, "metavar": "N"},
    "counts": {"type": listed(count), "metavar": "N,..."},
    "rate": {"type": rate, "metavar": "R"},
    "by_word": {"type": amount_by_word, "metavar": "X"},
    "by_words": {"type": amounts_by_word, "metavar": "X,..."},
    "seconds": {"type": seconds, "metavar": "S"},
    "nanoseconds": {"type": nanoseconds, "metavar": "NS"},
    "area": {"type": float, "metavar": "AREA"},
    "size": {"type": size, "metavar": "SIZE"},
    "order": {"type": order, "metavar": "ORDER"},
    "probabilities": {"type": probabilities, "metavar": "P,..."},
    "columns": {"type": columns, "metavar": "NAME,..."},
    "names": {"type": listed(str), "metavar": "NAME,..."},
    "more_names": {"type": listed(str), "action": "extend", "metavar": "TEXT,..."},
    "more_files": {"action": "append", "metavar": "PATH"},
    "defines": {"type": define, "action": "append", "metavar": "NAME=VALUE"},
    "settings": {"type": setting, "action": "append", "metavar": "NAME=VALUE"},
}


def settings_of(option: Option, *, is_swept: bool) -> dict[str, Any]:
    """For argparse. A flag that is not given has the value None."""
    text = option.help.replace("%", "%%") + f" (default: {option.default})" * bool(option.default)
    found = {"dest": option.name, "help": text}
    if option.spelling == "choice":
        choices = get_args(option.type)
        return found | {"choices": choices if option.default else get_args(choices[0])}
    return found | _SPELLINGS[f"{option.spelling}{'s' * is_swept}"]
