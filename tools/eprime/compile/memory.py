"""`--max-memory`: how much a translation may use, and the line to blame when that is too little."""

from __future__ import annotations

import os
import signal
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute
from xdsl.passes import ModulePass

from eprime.compile.system_files import control_groups, system_file
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import LimitError, position_of

_CHECK_SECONDS = 0.1
"""Of processor time, between two looks at the memory in use."""
_SAMPLE = 1000
_USABLE_SHARE = 0.95


def free_memory() -> int | None:
    """How many more bytes the machine and its control groups can give, if that is known."""
    fields = dict(line.split()[:2] for line in system_file("/proc/meminfo").splitlines())
    amounts = []
    if "MemAvailable:" in fields:
        amounts.append(int(fields["MemAvailable:"]) + int(fields.get("SwapFree:", 0)) << 10)
    for group in control_groups():
        if (limit := system_file(f"{group}/memory.max").strip()).isdigit():
            use = system_file(f"{group}/memory.stat").split()
            amounts.append(int(limit) - (int(use[1]) if use[:1] == ["anon"] else 0))
    if (limit := system_file("/sys/fs/cgroup/memory/memory.limit_in_bytes").strip()).isdigit():
        amounts.append(int(limit) - resident_memory())  # control groups of version 1
    return min(amounts, default=None)


def resident_memory(process: int | str = "self") -> int:
    """The bytes of a process that are in memory; 0 if that is not known."""
    return _sizes(process)[1]


def _sizes(process: int | str) -> list[int]:
    """The address space, the resident part, three more, and the data."""
    pages = system_file(f"/proc/{process}/statm").split()
    return [int(count) * os.sysconf("SC_PAGE_SIZE") for count in pages] or [0] * 6


def _within_ulimits() -> Iterator[int]:
    with suppress(ImportError):
        import resource

        for kind, field in ((resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - _sizes("self")[field]


class MemoryGuard:
    """Limits what one run adds to the memory of the process."""

    def __init__(self, given: int | None) -> None:
        amounts = [amount for amount in (free_memory(), *_within_ulimits()) if amount is not None]
        self.limit = given or (max(int(min(amounts) * _USABLE_SHARE), 1) if amounts else None)
        """In bytes. Where nothing is given or known, there is none."""
        self._at_start = resident_memory()
        self._is_unrolled = False
        self._largest: tuple[Attribute, float] | None = None
        """The place that made most ops, and its share of them."""

    def before_pass(self, one_pass: ModulePass, module: ModuleOp) -> ModulePass:
        """Hand the limit to the unroller, which can refuse early, and note what it has made."""
        if self._is_unrolled and self._largest is None and (ops := ops_of(module)):
            sample = [op.location for op in ops[:: len(ops) // _SAMPLE + 1]]
            counts = Counter(id(place) for place in sample if position_of(place))
            for key, count in counts.most_common(1):
                self._largest = next(x for x in sample if id(x) == key), count / len(sample)
        if one_pass.name != "eprime-unroll":
            return one_pass
        self._is_unrolled, self._largest = True, None
        if getattr(one_pass, "max_memory", None) is None:
            return replace(one_pass, max_memory=self.limit)  # type: ignore[call-arg]
        return one_pass

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Refuse a block that passes the limit, or that the system denies memory."""
        try:
            with self._watched():
                yield
        except MemoryError as error:
            error.__traceback__ = None  # It holds the IR, and a message needs some room.
            if self._largest is None:
                raise
            place, share = self._largest
            amount = (
                f"the {self.limit >> 20:,} MB of memory allowed" if self.limit else "all memory"
            )
            raise LimitError(
                f"translating needs more than {amount}; this makes {share:.0%} of the instance",
                place,
                "make the instance smaller, try another back end, or raise the limit with "
                "--max-memory",
            ) from error

    @contextmanager
    def _watched(self) -> Iterator[None]:
        """A timer signal costs nothing until it fires, but only the main thread can have one."""
        is_main = threading.current_thread() is threading.main_thread()
        if not (is_main and self._at_start) or signal.getsignal(signal.SIGVTALRM) != signal.SIG_DFL:
            yield
            return
        signal.signal(signal.SIGVTALRM, self._check)
        signal.setitimer(signal.ITIMER_VIRTUAL, _CHECK_SECONDS, _CHECK_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)

    def _check(self, *_: object) -> None:
        if self.limit and resident_memory() - self._at_start > self.limit:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise MemoryError
