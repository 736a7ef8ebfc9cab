"""`symals info`."""

import json
from argparse import Namespace
from functools import partial

from symals.api.reading import take_reading
from symals.cli.flags import given_options
from symals.cli.reading import InputFile
from symals.cli.supervisor import Link, supervise
from symals.cli.terminal import table
from symals.model.as_netlist import as_given
from symals.model.circuit import (
    collapsed,
    has_clock,
    source_of,
)
from symals.model.cover import inverted_names, port_names
from symals.model.request import logic_hash


def run(args: Namespace) -> int:
    file = InputFile.read(args.input, args, take_reading(given_options(args)))
    outcome = supervise(partial(_describe, file))
    if args.json:
        print(json.dumps(outcome.value))
    else:
        rows = [
            (key.replace("_", " "), " ".join(value) if isinstance(value, list) else str(value))
            for key, value in outcome.value.items()
            if value is not None and value != []
        ]
        print(table(rows, "<<"))
    return 130 if outcome.interrupted else 0


def _describe(file: InputFile, link: Link) -> dict[str, object]:
    circuit = collapsed(given := file.circuit())
    cover = circuit.ports
    inputs, outputs = port_names(cover)
    sizes: dict[str, object] = dict.fromkeys(["cubes", "literals", "dont_care_cubes", "off_cubes"])
    if source_of(circuit) is None:
        sizes = {
            "cubes": len(cover.cubes),
            "literals": cover.literals,
            "dont_care_cubes": len(circuit.dont_care.cubes) if circuit.dont_care else 0,
            "off_cubes": circuit.off and len(circuit.off.cubes),
        }
    return {
        "inputs": cover.inputs,
        "outputs": cover.outputs,
        **sizes,
        "registers": len(as_given(circuit).registers) if has_clock(circuit) else None,
        "logic_hash": logic_hash(given),
        "input_names": list(inputs),
        "output_names": list(outputs),
        "inverted_outputs": inverted_names(cover),
    }
