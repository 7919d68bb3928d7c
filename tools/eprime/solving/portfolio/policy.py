"""Who takes part in `--solve`, and who gets the cores and the memory. All its tuning is here.

Time is cut into slices. Each member has a weight, which is high after it has gained something and
fades as it works in vain, and it gets cores in proportion. The others are paused meanwhile.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from math import inf
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.pipeline import level_of
from eprime.solving.portfolio.members import Member, Role


class Tuning(NamedTuple):
    near: float
    """The weight that never fades, while a proof may be near although nothing moves."""
    far: float
    """The same while every bound is far from the best solution. With no solution, the greater."""
    improving: float
    """More weight at the start, and after each improvement of the best solution."""
    bounding: float
    """More weight after its bound has moved, if that about leads, and a proof is in reach."""
    patience: float
    """The core-seconds without a gain that halve those two, besides `_LATE_GAIN_PATIENCE`."""
    translation: float
    """The core-seconds of translating that halve its weight, once another has found a solution.
    A long translation makes a large model, which is slow to search."""


# fmt: off
TUNING = {
    #                   near  far   improving  bounding  patience  translation
    Role.SAT:    Tuning(1.0,  0.5,  2.5,       2.0,      1.5,      2.0),
    Role.CP_SAT: Tuning(1.0,  0.8,  3.0,       1.5,      3.0,      10.0),
    Role.LOCAL:  Tuning(0.3,  0.5,  6.0,       0.0,      1.0,      inf),
    Role.MIP:    Tuning(0.05, 0.02, 0.7,       4.0,      4.0,      5.0),
}
# fmt: on
SLICE_SECONDS = 0.25
CHALLENGE_SECONDS = {**dict.fromkeys(Role, 0.5), Role.SAT: 0.0, Role.FIXED: 1.0}
"""A proof cannot be checked, so the other members get this long to contradict or confirm it.
The embedded SAT search needs none: what it proves, `-sat` would have accepted."""
_SMALL_INSTANCE = 3000
"""Ops. Up to this size the complete solvers start first, as they often finish in one slice."""
_HEAD_START = 0.5
"""Core-seconds, for those that start first."""
_COPY_DELAY = 1.0
"""Core-seconds that a copy with another seed must earn first, unless a core is idle."""
_COPY_SHARE = 0.5
"""Of the original's weight for improving. A copy gets no other, as it would repeat a proof."""
_LEAST_WEIGHT = 0.01
"""That of a copy which gains nothing, so that it only gets cores that would be idle."""
_FRUITLESS_WEIGHT = 0.1
"""That of a local search which has never gained: it cannot prove anything either."""
_LATE_GAIN_PATIENCE = 0.7
"""Of the time that its last gain took to come: the next one is likely to take about as long."""
_PROVABLE_GAP, _FAR_GAP = 0.3, 0.5
"""A bound that is relatively this near the best solution promises a proof, or this far, none."""
_LEAST_BOUNDING = 0.2
"""The part of `bounding` that never fades: branching can leave a bound still until its end."""
_NEARLY_LEADING = 1.25
"""A bound may leave this many times the least gap."""
_NOTABLE_STEP = 0.02
"""The part of its gap that a bound must close to count as a gain."""
_LEAST_MEMORY, _MEMORY_PER_SECOND = 1700 << 20, 50 << 20
"""Bytes for all processes, once there is a solution: the greater of the first, and the second for
each second of the time limit. A model that needs more could hardly be searched in that time."""
_MOST_NONZEROS = 700_000
"""In the matrix for HiGHS. A larger one takes seconds to make, and its relaxation far longer."""
_MOST_LOOSE_NONZEROS = 20_000
"""The same where much of it has a big-M, so that only branching can give a good bound."""
_MOST_SEARCHES = 8
_PROGRAMS = (
    (6, "-chuffed", "fzn-chuffed"),
    (8, "-minion", "minion"),
    (10, "-gecode", "fzn-gecode"),
)
"""Installed solvers, each with the number of cores from which it is worth one of them."""


def usual_members(cores: int, seed: int, optimises: bool) -> Iterator[tuple[str, Role]]:
    """The flags of each. Later members with the same role are copies."""
    has_cp_sat = find_spec("ortools") is not None
    yield "-sat", Role.SAT
    if has_cp_sat:
        yield "--cp-sat", Role.CP_SAT
    yield "--local-search", Role.LOCAL
    if optimises or not has_cp_sat:
        yield "--mip", Role.MIP
    for least_cores, flag, program in _PROGRAMS:
        if cores >= least_cores:
            from eprime_solvers.processes.process import find_binary

            if find_binary(program):
                yield flag, Role.FIXED
    for number in range(1, min(cores, _MOST_SEARCHES)):
        yield f"-sat -seed {seed + number}", Role.SAT
        if optimises and number <= cores // 2:
            yield f"--local-search -seed {seed + number}", Role.LOCAL


def suits(role: Role, module: ModuleOp) -> bool:
    """Whether a member is worth its translation. It asks this itself, once it has been started."""
    if role is not Role.MIP or level_of(module) != "unrolled":
        return True
    from eprime_passes.lower.linearise.estimate import estimate

    size = estimate(module)
    return size.nonzeros <= (_MOST_NONZEROS if size.is_tight else _MOST_LOOSE_NONZEROS)


@dataclass
class _Record:
    """What a member has done. Times are on its own clock, in core-seconds."""

    used: float = 0.0
    translated_at: float | None = None
    improved_at: float | None = None
    bounded_at: float | None = None
    """None until its bound is better than a trivial one."""
    credit: float = 0.0
    """What it is owed from earlier slices."""

    def freshness(self, gained_at: float | None, patience: float) -> float:
        """From 1 just after that gain, or without one at the start of its search, towards 0."""
        start = self.used if self.translated_at is None else self.translated_at
        took = 0 if gained_at is None else max(gained_at - start, 0)
        return _fading(self.used - start - took, patience + _LATE_GAIN_PATIENCE * took)


class Policy:
    def __init__(self, members: Sequence[Member], cores: int, ops: int, seconds: float) -> None:
        """`ops` is the size of the instance, and `seconds` the time limit, which may be `inf`."""
        self._cores = cores
        self._seconds = seconds
        self._originals = {member.role: member for member in reversed(members)}
        self._records: dict[Member, _Record] = defaultdict(_Record)
        self._gaps: Mapping[Member, float] | None = None
        first = (Role.SAT, Role.CP_SAT) if ops <= _SMALL_INSTANCE else (Role.LOCAL,)
        for member in members:
            head_start = _HEAD_START if member.role in first else 0
            self._records[member].credit = -_COPY_DELAY if self._is_copy(member) else head_start

    def translated(self, member: Member) -> None:
        self._records[member].translated_at = self._records[member].used

    def improved(self, member: Member) -> None:
        self._records[member].improved_at = self._records[member].used

    def bounded(self, member: Member, step: float) -> None:
        """Its bound has closed this part of its gap."""
        if step > _NOTABLE_STEP:
            self._records[member].bounded_at = self._records[member].used

    def next_slice(
        self, used: Mapping[Member, float], gaps: Mapping[Member, float] | None
    ) -> dict[Member, int]:
        """The cores for each member, given its core-seconds so far and the gap of its bound.

        `gaps` is None without a solution.
        """
        self._gaps, members = gaps, list(used)
        for member, seconds in used.items():
            self._records[member].used = max(seconds, self._records[member].used)
        plan = {member: int(member.role is Role.FIXED) for member in members}
        free = max(self._cores - sum(plan.values()), 1)
        ready = [member for member in members if not (plan[member] or self._is_waiting(member))]
        most = {member: free if member.role is Role.CP_SAT else 1 for member in ready}
        for member, share in _shares({m: self._weight(m) for m in most}, most, free).items():
            self._records[member].credit += share * SLICE_SECONDS
        for _ in range(min(free, sum(most.values()))):
            wanting = [member for member in most if plan[member] < most[member]]
            member = max(wanting, key=lambda each: self._records[each].credit)
            self._records[member].credit -= SLICE_SECONDS
            plan[member] += 1
        return plan

    def memory_limit(self) -> float:
        """In bytes, if the machine has that much."""
        if self._gaps is None:
            return inf
        return max(_LEAST_MEMORY, _MEMORY_PER_SECOND * self._seconds)

    def least_useful(self, memory: Mapping[Member, int]) -> Member:
        """Who is to end when these bytes are too many: a large member with little weight."""
        large = [member for member in memory if 4 * memory[member] >= max(memory.values())]
        return max(large, key=lambda member: memory[member] / self._weight(member))

    def orphans(self, members: Sequence[Member]) -> list[Member]:
        """The copies of a member that has ended before it had translated the instance."""
        waiting = filter(self._is_waiting, members)
        return [member for member in waiting if self._originals[member.role] not in members]

    def _weight(self, member: Member) -> float:
        tuning, record = TUNING[member.role], self._records[member]
        improving = tuning.improving * record.freshness(record.improved_at, tuning.patience)
        if self._is_copy(member):
            # Until it has gained, it lives on the gains of the original.
            first = self._records[self._originals[member.role]]
            if record.improved_at is None:
                is_gaining = first.improved_at is not None
                improving *= is_gaining * first.freshness(first.improved_at, tuning.patience)
            return _COPY_SHARE * improving + _LEAST_WEIGHT
        if member.role is Role.LOCAL and record.improved_at is None:
            return _FRUITLESS_WEIGHT + improving * record.freshness(None, tuning.patience)
        if self._gaps is None:
            return max(tuning.near, tuning.far) + improving
        least = min(self._gaps.values(), default=inf)
        weight = tuning.far if least > _FAR_GAP else tuning.near
        is_promising = self._gaps.get(member, inf) <= min(_PROVABLE_GAP, _NEARLY_LEADING * least)
        # HiGHS has no bound until it has solved its relaxation, and that may settle everything.
        is_untried = member.role is Role.MIP and member not in self._gaps
        bounding = record.freshness(record.bounded_at, tuning.patience)
        if is_promising and record.bounded_at is not None:
            weight += tuning.bounding * max(bounding, _LEAST_BOUNDING)
        elif is_untried:
            weight += tuning.bounding * bounding
        seconds = record.used if record.translated_at is None else record.translated_at
        handicap = _fading(seconds, tuning.translation)
        return weight * handicap + improving * (handicap if record.improved_at is None else 1)

    def _is_copy(self, member: Member) -> bool:
        return member.role is not Role.FIXED and self._originals[member.role] is not member

    def _is_waiting(self, member: Member) -> bool:
        """A copy waits until the original has shown that the instance can be translated."""
        original = self._records[self._originals[member.role]]
        return self._is_copy(member) and original.translated_at is None


def _fading(seconds: float, half_life: float) -> float:
    return 1 / (1 + (seconds / half_life) ** 2)


def _shares(
    weights: Mapping[Member, float], most: Mapping[Member, int], cores: float
) -> dict[Member, float]:
    """The cores in proportion to the weights. What one cannot use goes to the others."""
    shares, rest = {}, sum(weights.values())
    for member in sorted(weights, key=lambda each: most[each] / weights[each]):
        shares[member] = min(most[member], cores * weights[member] / max(rest, weights[member]))
        cores, rest = cores - shares[member], rest - weights[member]
    return shares
