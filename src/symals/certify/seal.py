"""The only door to a result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from symals.certify.certificate import Certificate, Certifier, Doubts
from symals.certify.claims import Verdict, claims_of
from symals.errors import SymalsError
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.requirements import Requirements

_KEY = object()


@attrs.frozen(eq=False)
class Seal:
    """This very design was shown to meet every requirement. Only a `Judge` makes one."""

    design: Cover | Netlist
    circuit: Circuit
    certificate: Certificate
    findings: Mapping[str, Any]
    """The figures of a result, by the names of its fields."""
    _key: object

    def __attrs_post_init__(self) -> None:
        if self._key is not _KEY:
            raise SymalsError("only a judge gives a seal")
        # So a copy of a seal cannot be made for another design.
        object.__setattr__(self, "_key", None)


class Judgement(NamedTuple):
    certificate: Certificate
    seal: Seal | None


class Judge(NamedTuple):
    circuit: Circuit
    requirements: Requirements
    certifier: Certifier

    def judge(self, design: Cover | Netlist, doubts: Doubts | None = None) -> Judgement:
        if isinstance(design, Cover):
            certificate = self.certifier.certify_cover(design)
        else:
            certificate = self.certifier.certify(design, doubts)
        verdicts = map(certificate.verdicts.get, claims_of(self.requirements))
        if not (certificate.holds and all(verdict is Verdict.MET for verdict in verdicts)):
            return Judgement(certificate, None)
        findings = certificate.fields(self.requirements)
        return Judgement(certificate, Seal(design, self.circuit, certificate, findings, _KEY))
