"""The words that ops hold: how a sum relates to its bound, and how a constraint is reified.

Members are strings, and plug-ins may give plain ones, so compare them with `==`. Each also has a
name in this module, which Python 3.11 reads three times as quickly as an attribute of the class.
"""

from __future__ import annotations

from enum import StrEnum
from typing import Final


class Word(StrEnum):
    """An enum whose members also print as plain strings do."""

    __repr__ = str.__repr__


class Relation(Word):
    """No op holds `GE`: its coefficients are negated instead."""

    EQ = "eq"
    NE = "ne"
    LE = "le"
    GE = "ge"


class Mode(Word):
    """With a control literal b, a constraint C means `b -> C` or `b <-> C`."""

    HOLDS = "holds"
    IMPLIES = "implies"
    IFF = "iff"


class Subset(Word):
    """A part of a domain that no `Relation` picks out: all or none of it, or an arbitrary set."""

    CONST = "const"
    SET = "set"


EQ: Final = Relation.EQ
NE: Final = Relation.NE
LE: Final = Relation.LE
GE: Final = Relation.GE
HOLDS: Final = Mode.HOLDS
IMPLIES: Final = Mode.IMPLIES
IFF: Final = Mode.IFF


def opposite(
    coeffs: tuple[int, ...], relation: Relation, bound: int
) -> tuple[tuple[int, ...], Relation, int]:
    """The fields of the comparison that holds exactly when this one does not."""
    if relation == LE:
        return tuple([-coeff for coeff in coeffs]), LE, -bound - 1
    return coeffs, NE if relation == EQ else EQ, bound
