"""mpmath's precision, which all threads share, raised for a user's code without locking them out.

Each piece of such code makes a claim. The precision is the highest that has been claimed, and goes
back to the program's own when the last claim ends.
"""

import threading
from collections.abc import Callable
from typing import Any

import attrs

from antilimit._numbers.deferred import libmp, mpmath
from antilimit._numbers.locks import after_fork

_RISE_TIMEOUT = 0.1
"""Seconds that a rise waits for other threads. The wait is bounded, since they may wait for us."""

_GUARD_BITS = 64
"""mpmath's functions add up to about this much to the precision while they run."""


@attrs.define(eq=False)
class _Claim:
    bits: int
    lowest: int
    """The lowest precision that was seen while the code ran."""
    thread: int = attrs.Factory(threading.get_ident)
    awaited: bool = False


class _Claims:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._open: list[_Claim] = []
        self._own = self._first = self._held = 0  # the program's; the first and the last set here
        self._wanted: list[int] = []
        self._crowded = False
        after_fork(self._renew)

    def default_bits(self) -> int:
        """mpmath's precision as this thread would find it if no other were computing terms."""
        with self._changed:
            if mine := self._mine():
                return mine[-1].bits if self._crowded else int(mpmath.mp.prec)
            return self._programs()

    def evaluate(self, compute: Callable[[], Any], bits: int) -> tuple[Any, int]:
        """Run `compute` at this precision. Return its result and the lowest precision seen."""
        claim = _Claim(bits, bits)
        with self._changed:
            found = mpmath.mp.prec, self._held
            self._begin(claim)
            self._open.append(claim)
        try:
            value = compute()
        finally:
            with self._changed:
                crowded = self._crowded
                self._end(claim, found)
        # What other threads asked for must not show in the result.
        return cut(value, bits) if crowded else value, claim.lowest

    def _mine(self) -> list[_Claim]:
        return [claim for claim in self._open if claim.thread == threading.get_ident()]

    def _programs(self) -> int:
        """The precision that the program set last, as opposed to a claim or mpmath's guard bits."""
        now = int(mpmath.mp.prec)
        if not self._open or now < self._first:
            return now
        set_in_digits = now == libmp.dps_to_prec(mpmath.mp.dps)
        deliberate = set_in_digits and now > self._held + _GUARD_BITS and not self._crowded
        return now if deliberate else self._own

    def _begin(self, claim: _Claim) -> None:
        bits = claim.bits
        if not self._mine():
            bits = self._await_others(bits)
            self._own = self._programs()
        if not self._open:
            self._first = self._held = max(bits, self._own)
            self._crowded = False
        self._crowded |= len(self._mine()) < len(self._open) or bits > claim.bits
        if self._crowded:
            self._observe()
        self._held, claim.awaited = max(self._held, bits), True
        if mpmath.mp.prec < self._held:
            mpmath.mp.prec = self._held

    def _await_others(self, bits: int) -> int:
        """Wait for the code that began at a lower precision, and return the precision to rise to.

        mpmath's functions put back the precision that they found, which would undo the rise.
        """
        bits = max([bits, *self._wanted])
        if bits > self._held and (running := [claim for claim in self._open if claim.awaited]):
            self._wanted.append(wish := bits)
            try:
                self._changed.wait_for(lambda: not any(x.awaited for x in running), _RISE_TIMEOUT)
                bits = max(self._wanted)
            finally:
                self._wanted.remove(wish)
            for claim in running:
                claim.awaited = False
        return bits

    def _observe(self) -> None:
        for claim in self._open:
            claim.lowest = min(claim.lowest, mpmath.mp.prec)

    def _end(self, claim: _Claim, found: tuple[int, int]) -> None:
        self._observe()
        self._open.remove(claim)
        claim.awaited = False
        self._changed.notify_all()
        now = mpmath.mp.prec
        # Threads that put back each other's guard bits leave the precision anywhere above ours.
        untouched = now >= self._first if self._crowded else now == self._held
        if not self._open:
            mpmath.mp.prec = self._own if untouched else now
        elif not self._crowded:
            mpmath.mp.prec, self._held = found

    def _renew(self) -> None:
        self._changed, self._wanted = threading.Condition(), []
        if self._open and not self._mine():
            mpmath.mp.prec = self._programs()
        self._open = self._mine()


def cut(x: Any, bits: int) -> Any:
    """An mpmath number, or a list of them, rounded to so many bits. Others stay as they are."""
    if type(x) is list:
        return [cut(item, bits) for item in x]
    if isinstance(x, mpmath.mpf):
        return mpmath.mp.make_mpf(libmp.mpf_pos(x._mpf_, bits, "n"))
    if isinstance(x, mpmath.mpc):
        return mpmath.mp.make_mpc(libmp.mpc_pos(x._mpc_, bits, "n"))
    return x


_claims = _Claims()
default_bits, evaluate = _claims.default_bits, _claims.evaluate
