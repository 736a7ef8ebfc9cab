"""Certify a walk's netlists, and offer them to the run."""

import traceback
from fractions import Fraction

from symals.certify.certificate import Certificate, Certifier
from symals.model.netlist import Netlist
from symals.multi_level.netlist_run import NetlistRun
from symals.multi_level.vectors import Vectors
from symals.sets.memory import is_exhaustion

# After so many netlists whose check ran out of memory, the run ends.
_MOST_FAILURES = 4


class Checker:
    def __init__(self, certifier: Certifier, vectors: Vectors, run: NetlistRun) -> None:
        self._certifier, self.vectors, self._run, self._failures = certifier, vectors, run, 0

    def check(self, netlist: Netlist) -> list[float] | None:
        """Returns what it uses of each total.

        None if no walk should go on from it: it breaks a limit, or could not be checked.
        """
        try:
            certificate = self._certifier.certify(netlist, self.vectors.doubts())
        except Exception as error:
            # A netlist's BDDs can be far larger than those of the circuit. Another's may not be.
            if not is_exhaustion(error) or self._failures == _MOST_FAILURES:
                raise
            traceback.clear_frames(error.__traceback__)
        else:
            self._run.offer(netlist, certificate)
            if certificate.counterexamples is None:
                return _shares(certificate)
            self.vectors.learn(certificate.counterexamples)
            return None
        self._failures += 1
        self._certifier.release()
        return None


def _shares(certificate: Certificate) -> list[float]:
    """Rounding must not make a total that is just over its bound look as if it were within."""
    return [
        float(k) if k <= 1 else float(min(k, Fraction(1 << 64))) + 1e-9 for k in certificate.shares
    ]
