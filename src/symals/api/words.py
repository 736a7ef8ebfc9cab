"""Outputs as callers name them: by position, by name, by bus or by range, and as a word."""

import re
import warnings
from collections.abc import Iterable
from typing import TypeAlias

import attrs

from symals.errors import ArgumentError, SymalsWarning
from symals.model.cover import Cover, port_names, rom_layout
from symals.model.options import BIT_ORDERS
from symals.model.words import OutputWord, against_the_names, buses, elements_of, words_of

Outputs: TypeAlias = str | Iterable[int | str]

_FEW_BUSES = 8
_RANGE = re.compile(r"(.*)\[(-?\d{1,9}):(-?\d{1,9})\]")


def output_positions(argument: str, cover: Cover, outputs: Outputs) -> list[int]:
    """A string of digits is a name if it can be. A bus stands for its bits, the highest first."""
    if isinstance(outputs, bytes) or not isinstance(outputs, Iterable):
        raise ArgumentError(f"{argument} must be a list, not {outputs!r}")
    wanted = [outputs] if isinstance(outputs, str) else list(outputs)
    if not wanted:
        return []
    names = port_names(cover)[1]
    named, by_bus = {name: j for j, name in enumerate(names)}, buses(names)
    numbered = {str(j): j for j in range(cover.outputs)}
    parts = elements_of(cover, names)
    packed = {part.bus for part in parts.values()}
    # An index of a packed array names an element, as in its source, and not a bit.
    ranged = {bus: bits for bus, bits in by_bus.items() if bus not in packed}
    ranged |= {name: part.bits for name, part in parts.items()}
    found: list[int] = []
    for item in wanted:
        if str(item) in parts:
            found += reversed(parts[str(item)].bits.values())
        elif isinstance(item, str) and item in named:
            found.append(named[item])
        elif str(item) in numbered:
            found.append(numbered[str(item)])
        elif str(item) in by_bus:
            found += reversed(words_of(cover, names)[str(item)])
        elif (bits := _range_bits(str(item), ranged)) is not None:
            found += bits
        else:
            raise ArgumentError(f"{argument}: there is no output {item!r}")
    return found


def _range_bits(name: str, by_bus: dict[str, dict[int, int]]) -> list[int] | None:
    if not (match := _RANGE.fullmatch(name)):
        return None
    bus, first, last = by_bus.get(match[1], {}), int(match[2]), int(match[3])
    indices = range(first, last + 1) if first < last else range(first, last - 1, -1)
    return [bus[index] for index in indices] if all(index in bus for index in indices) else None


def output_word(
    cover: Cover, bit_order: Outputs | None, signed: bool | None, *, required: bool
) -> OutputWord | None:
    """Without `bit_order`, the word is the outputs' one bus, if it lacks no bit.

    Without `signed`, it is signed if its highest bit is a sign bit of the cover's.
    """
    if signed not in (None, True, False):
        raise ArgumentError(f"signed must be True or False, not {signed!r}")
    outputs = _word_outputs(cover, bit_order, required=required or bool(signed))
    if outputs is None:
        return None
    if signed is None and outputs:
        signed = _is_signed(cover, outputs)
    if signed and 0 in outputs[-1:]:
        _check_sign_bit(cover)
    return OutputWord(tuple(outputs), bool(signed), _name_of(cover, outputs))


def _is_signed(cover: Cover, outputs: list[int]) -> bool:
    names = port_names(cover)[1]
    words = [(bits, bus in cover.signed_buses) for bus, bits in words_of(cover, names).items()]
    words += [
        (list(part.bits.values()), part.signed) for part in elements_of(cover, names).values()
    ]
    around = [(bits, is_signed) for bits, is_signed in words if bits[-1] == outputs[-1]]
    # Of a structure and its first field, the one that fits the outputs best decides.
    return min(around, key=lambda k: abs(len(k[0]) - len(outputs)), default=([], False))[1]


def named_word(argument: str, cover: Cover, name: str, signed: bool | None) -> OutputWord:
    """A bus, a range such as `y[14:0]`, or one output."""
    output_positions(argument, cover, name)
    word = output_word(cover, [name], signed, required=True)
    assert word is not None
    return attrs.evolve(word, name=name)


def whole_buses(cover: Cover) -> list[OutputWord]:
    """If there are a few, and so no one word."""
    found = buses(port_names(cover)[1])
    names = [name for name, bits in found.items() if max(bits) - min(bits) + 1 == len(bits) > 1]
    names = [name for name in names if name not in port_names(cover)[1]]
    return (
        [named_word("", cover, name, None) for name in names]
        if 1 < len(found) <= _FEW_BUSES
        else []
    )


def _name_of(cover: Cover, outputs: list[int]) -> str:
    names = port_names(cover)[1]
    return next((bus for bus, bits in words_of(cover, names).items() if bits == outputs), "word")


def _check_sign_bit(cover: Cover) -> None:
    layout = rom_layout(cover)
    if layout is not None and not (layout.is_width_known or cover.signed_buses):
        raise ArgumentError(
            "the ROM file does not say which bit is the sign, since its largest word takes only "
            f"{cover.outputs} bits; give its width in word_bits (--word-bits)"
        )


def _word_outputs(cover: Cover, bit_order: Outputs | None, *, required: bool) -> list[int] | None:
    """The least significant first."""
    names = port_names(cover)[1]
    if bit_order is None:
        found = buses(names)
        bus = next(iter(found.values())) if len(found) == 1 else {}
        parts = list(elements_of(cover, names))
        if bus and parts:
            if not required:
                return None
            raise ArgumentError(
                f"the output is a packed type; give a bound for each of {', '.join(parts[:8])}, or "
                "name it in bit_order (--bit-order) to take it as one number"
            )
        if bus and max(bus) - min(bus) + 1 == len(bus):
            return next(iter(words_of(cover, names).values()))
        if required:
            raise ArgumentError(
                "the outputs' names do not say which is the word; give bit_order (--bit-order): "
                f"{', '.join(BIT_ORDERS)}, a bus, or the outputs from the highest bit down"
            )
        return None
    if isinstance(bit_order, str) and bit_order in BIT_ORDERS:
        outputs = sorted(range(cover.outputs), reverse=bit_order == "msb-first")
    else:
        outputs = output_positions("bit_order", cover, bit_order)[::-1]
    if len(set(outputs)) != len(outputs):
        raise ArgumentError("bit_order names an output twice")
    if not outputs and required:
        raise ArgumentError("bit_order names no output")
    if pair := against_the_names(cover, [names[output] for output in outputs]):
        message = (
            f"bit_order (--bit-order) makes {pair[0]} more significant than {pair[1]}, "
            "against their names; distances follow the order given"
        )
        warnings.warn(message, SymalsWarning, stacklevel=2)
    return outputs
