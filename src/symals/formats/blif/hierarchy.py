"""Find the top model of a BLIF file, and tie each `.subckt` to the model that it names."""

from collections import defaultdict

import attrs

from symals.errors import FormatError
from symals.formats.blif.models import Instance, Model, Section
from symals.formats.text import excerpt, listed, warn
from symals.model import limits


@attrs.frozen
class Pin:
    """An output port of an instance."""

    instance: Instance
    port: str


class Hierarchy:
    """The top model and all below it, checked: no recursion, and small enough to flatten."""

    def __init__(self, models: list[Model], source: str, top: str | None = None) -> None:
        self._source = source
        self._by_name: dict[str | None, list[Model]] = defaultdict(list)
        for model in models:
            self._by_name[model.name].append(model)
        self.pins: dict[Section, dict[str, Pin]] = {}
        """For each section, the signals that its instances drive."""
        if top is not None and top not in self._by_name:
            raise FormatError(source, None, f"there is no model {excerpt(top)}")
        self.top = self._choose_top(models) if top is None else self._by_name[top][0]
        self.used = self._children_first()
        sizes: dict[Model, int] = {}
        for model in self.used:
            self._link(model)
            sizes[model] = self._flat_size(model, sizes)

    def model_of(self, instance: Instance) -> Model:
        found, name = self._by_name.get(instance.model), excerpt(instance.model)
        if not found:
            cause = "no such model is in the file; if it is a cell, flatten the design to .names"
            raise self._error(instance.line, f".subckt {name} is refused: {cause}")
        if len(found) > 1:
            raise self._error(found[1].line, f"model {name} is already on line {found[0].line}")
        return found[0]

    def _error(self, line: int, cause: str) -> FormatError:
        return FormatError(self._source, line, cause)

    def _choose_top(self, models: list[Model]) -> Model:
        instantiated = {instance.model for model in models for instance in _instances(model)}
        candidates = [model for model in models if not model.is_blackbox] or models
        roots = [model for model in candidates if model.name not in instantiated]
        if len(roots) > 1:
            names = listed([model.name or "" for model in roots])
            cause = f"{len(roots)} models are not instantiated ({names}); the first is read"
            cause += " unless top (--top) names another"
            warn(self._source, roots[0].line, cause)
        # With no root there is a recursion, which a walk from the right model will name.
        return roots[0] if roots else next(filter(_instances, candidates), models[0])

    def _children_first(self) -> list[Model]:
        done: dict[Model, None] = {}
        path = {self.top: iter(_instances(self.top))}
        while path:
            model = next(reversed(path))
            if model.fault is not None:
                raise model.fault
            instance = next(path[model], None)
            if instance is None:
                done[model] = None
                del path[model]
            elif (child := self.model_of(instance)) in path:
                raise self._error(instance.line, f"model {excerpt(instance.model)} is recursive")
            elif child not in done:
                path[child] = iter(_instances(child))
        return list(done)

    def _link(self, model: Model) -> None:
        for section in model.sections:
            self.pins[section] = self._driven_by_instances(section)
        if not model.logic.inputs and not model.logic.outputs:
            self._infer_ports(model)
        for section in model.sections:
            for name in model.logic.inputs:
                if table := section.tables.get(name):
                    raise self._error(table.line, f"input {excerpt(name)} is driven by a .names")
                if latch := section.latches.get(name):
                    raise self._error(latch.line, f"input {excerpt(name)} is driven by a .latch")
                if pin := self.pins[section].get(name):
                    cause = f"input {excerpt(name)} is driven by a .subckt"
                    raise self._error(pin.instance.line, cause)

    def _driven_by_instances(self, section: Section) -> dict[str, Pin]:
        pins: dict[str, Pin] = {}
        for instance in section.instances:
            ports = self.model_of(instance).logic
            for port, signal in instance.connections.items():
                if port in ports.inputs:
                    continue
                if port not in ports.outputs:
                    cause = f"model {excerpt(instance.model)} has no port {excerpt(port)}"
                    raise self._error(instance.line, cause)
                own = section.tables.get(signal) or section.latches.get(signal)
                first = pins[signal].instance if signal in pins else own
                if first is not None:
                    cause = f"{excerpt(signal)} is also driven on line {first.line}"
                    raise self._error(instance.line, cause)
                pins[signal] = Pin(instance, port)
        return pins

    def _infer_ports(self, model: Model) -> None:
        """What nothing drives is an input, and what nothing reads is an output."""
        logic = model.logic
        read = {name: table.line for table in logic.tables.values() for name in table.fanins}
        read |= {k: own.line for own in logic.latches.values() for k in (own.data, own.clock) if k}
        for instance in logic.instances:
            for port, signal in instance.connections.items():
                if port in self.model_of(instance).logic.inputs:
                    read[signal] = instance.line
        driven = {name: own.line for name, own in (logic.tables | logic.latches).items()}
        driven |= {name: pin.instance.line for name, pin in self.pins[logic].items()}
        logic.inputs = {name: line for name, line in read.items() if name not in driven}
        logic.outputs = {name: line for name, line in driven.items() if name not in read}
        if len(logic.inputs) > limits.MAX_INPUTS or len(logic.outputs) > limits.MAX_OUTPUTS:
            cause = (
                f"past the limit of {limits.MAX_INPUTS:,} inputs or {limits.MAX_OUTPUTS:,} outputs"
            )
            raise self._error(model.line, cause)

    def _flat_size(self, model: Model, sizes: dict[Model, int]) -> int:
        """Rows and instances once flattened. A few lines can ask for exponentially many."""
        size = sum(len(table.parts) for part in model.sections for table in part.tables.values())
        for instance in _instances(model):
            size += 1 + sizes[self.model_of(instance)]
            if size > limits.MAX_CUBES:
                cause = f"flattened, this is past the limit of {limits.MAX_CUBES:,} cubes"
                raise self._error(instance.line, cause)
        return size


def _instances(model: Model) -> list[Instance]:
    return [instance for section in model.sections for instance in section.instances]
