"""Dividing the cores between the embedded SAT searches and CP-SAT, one time slice after another."""

from __future__ import annotations

from collections import defaultdict
from enum import Enum
from itertools import product

from xdsl.dialects.builtin import ModuleOp

from eprime.solving.portfolio.members import Role
from eprime_dialects.support.blocks import ops_of

SLICE_SECONDS = 0.4
_FADING = 0.9
"""What is left of a reward after each slice."""
_PRIOR_WEIGHT = 2.0
"""How many recent rewards the features of the instance are worth."""
_LEAST_SHARE = 0.15
"""Neither is ever starved: a proof can be near although nothing has moved for a long time."""
_WIDE_RANGE = 500
_SAMPLE = 2000


def first_sat_share(module: ModuleOp) -> float:
    """The share of the cores that SAT starts with, by the ranges of the instance's integers.

    Wide ranges make large encodings, whereas CP-SAT's linear relaxation does well on them.
    """
    ops = ops_of(module)
    values = [op.value for op in ops[:: len(ops) // _SAMPLE + 1] if op.maybe_value]
    wide = sum(value.hi - value.lo > _WIDE_RANGE for value in values)
    return 0.35 if wide * 10 > len(values) else 0.5


class Progress(Enum):
    """The value of each kind is its reward."""

    BOUND = 0.5
    SOLUTION = 1.0


class Schedule:
    """Each side's share of the cores follows its share of the recent progress."""

    def __init__(self, sat_share: float) -> None:
        self._prior = sat_share
        self._rewards: dict[tuple[Role, Progress], float] = defaultdict(float)
        self._earned: set[tuple[Role, Progress]] = set()
        self._credit = 0.5
        """The part of a core that SAT is owed from earlier slices."""

    def reward(self, role: Role, progress: Progress) -> None:
        """Each kind counts once in a slice, so that many small steps earn no more."""
        self._earned.add((role, progress))

    def sat_cores(self, cores: int, searches: int) -> int:
        """Begin a slice, and say how many of that many searches are to run in it."""
        for key in product(Role, Progress):
            self._rewards[key] = self._rewards[key] * _FADING + key[1].value * (key in self._earned)
        self._earned.clear()
        # Further searches find more solutions, but only repeat the first one's proof.
        share = min(self._share(*Progress), max(self._share(Progress.SOLUTION), 0.5))
        self._credit += cores * min(max(share, _LEAST_SHARE), 1 - _LEAST_SHARE)
        whole, self._credit = divmod(self._credit, 1)
        return min(int(whole), searches)

    def _share(self, *kinds: Progress) -> float:
        sat, cp_sat = (
            sum(self._rewards[role, kind] for kind in kinds) for role in (Role.SAT, Role.CP_SAT)
        )
        return (sat + self._prior * _PRIOR_WEIGHT) / (sat + cp_sat + _PRIOR_WEIGHT)
