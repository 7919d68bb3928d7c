"""Where the passes of `--add-pass` go in a pipeline."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from xdsl.utils.arg_spec import ArgSpec

from eprime_dialects.support.errors import UsageError

DialectLookup: TypeAlias = Callable[[str], str | None]
"""The dialect that the pass of this name reads, if it says."""


class Addition(NamedTuple):
    """One added pass. If the user placed it, its `side` is "before" or "after" an `anchor`."""

    spec: ArgSpec
    side: str | None = None
    anchor: str = ""


class _Slot(NamedTuple):
    spec: ArgSpec
    dialect: str
    """That of the IR when the pass starts."""


def place(
    steps: Sequence[ArgSpec],
    additions: Sequence[Addition],
    reformulations: int,
    goal: str,
    dialect_of: DialectLookup,
) -> list[ArgSpec]:
    """The built-in steps, which end in the dialect `goal`, with the additions among them.

    Unless the user placed it, a pass goes where its dialect begins. One for `unrolled`, or one
    that names no dialect, follows the first `reformulations` steps.
    """
    built_in = [_Slot(spec, spec.name.partition("-")[0]) for spec in steps]
    built_in.append(_Slot(ArgSpec("", {}), goal))
    slots = built_in.copy()

    def insert(spec: ArgSpec, at: int) -> None:
        slots.insert(at, _Slot(spec, slots[at].dialect))

    def position(slot: _Slot) -> int:
        return next(at for at, each in enumerate(slots) if each is slot)

    for spec, _, _ in [each for each in additions if each.side is None]:
        dialect = dialect_of(spec.name)
        candidates = built_in[reformulations:] if dialect in (None, "unrolled") else built_in
        slot = next((each for each in candidates if dialect in (None, each.dialect)), None)
        if slot is None:
            dialects = ", ".join(dict.fromkeys(each.dialect for each in built_in))
            raise UsageError(
                f"The pass {spec.name} works on the {dialect} dialect, which this run never has",
                hint=f"With this input and back end, the dialects are: {dialects}.",
            )
        insert(spec, position(slot))
    previous: tuple[Addition, int] | None = None
    for addition in [each for each in additions if each.side is not None]:
        spec, side, anchor = addition
        names = [slot.spec.name for slot in slots[:-1]]
        if anchor not in names:
            raise UsageError(
                f"--{side} {anchor}: that pass does not run with these flags",
                hint=f"The passes are: {', '.join(names)}.",
            )
        at = names.index(anchor) + (side == "after")
        if previous and previous[0][1:] == addition[1:]:  # They keep their order.
            at = previous[1] + 1
        if (dialect := dialect_of(spec.name)) not in (None, slots[at].dialect):
            raise UsageError(
                f"The pass {spec.name} works on the {dialect} dialect, "
                f"but {side} {anchor} the IR is in {slots[at].dialect}",
                hint=f"Leave out --{side}, and it goes to its dialect.",
            )
        insert(spec, at)
        previous = addition, at
    return [slot.spec for slot in slots[:-1]]
