"""What makes a stored point the answer to a request: a digest of named fields."""

import json
from collections.abc import Mapping
from typing import Any

import attrs

from symals.api.options import OPTIONS
from symals.batch.store import digest
from symals.model.circuit import Circuit, origin_of
from symals.model.cover import Cover
from symals.model.library import Library


def options_that_matter(options: Mapping[str, Any]) -> dict[str, Any]:
    """Defaults are left out, so that a new option changes no key. A backend changes no design."""
    defaults = {name: option.default for name, option in OPTIONS.items()}
    return {
        name: value
        for name, value in options.items()
        if name != "backend" and value not in (defaults.get(name), [], ())
    }


def key_of(**fields: object) -> str:
    return digest(json.dumps(_plain(fields), sort_keys=True).encode())


def _plain(value: Any) -> Any:
    if isinstance(value, Circuit) and (origin := origin_of(value)):
        value = {"source": origin.source, "max_cubes": origin.max_cubes}
    elif isinstance(value, Library):
        value = value.text
    elif attrs.has(type(value)):
        # A point takes its circuit's name anew each time.
        value = attrs.evolve(value, name=None) if isinstance(value, Cover) else value
        value = {"kind": type(value).__name__, **attrs.asdict(value, recurse=False)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {json.dumps(_plain(name)): _plain(own) for name, own in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, bytes):
        return digest(value)
    # Python refuses to write very long numbers in decimal.
    return hex(value) if isinstance(value, int) else str(value)
