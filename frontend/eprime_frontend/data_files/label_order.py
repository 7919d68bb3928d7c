"""Refusing tables that would be joined by position against their own labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from eprime_frontend.data_files.raw import DataError, Key
from eprime_frontend.members import folded

_HINT = "sort both the same way, or index the matrices by an enum, which joins them by name"


class _Order(NamedTuple):
    key: Key
    labels: list[str]
    owner: str
    """The value that it came with, and the file of that."""
    domain: str
    """The text of the index domain."""
    is_main: bool
    main: list[str]
    """The labels that best identify the rows of its table."""


class LabelOrders:
    """The labels of every dimension that is indexed by integers, and so filled by position."""

    def __init__(self) -> None:
        self._seen: set[Key] = set()
        self._by_labels: dict[tuple[str, ...], list[_Order]] = {}
        self._by_index: dict[tuple[str, int], _Order] = {}

    def check(self, keys: Sequence[Key], owner: str, index: str) -> None:
        """`keys` are all the columns that may label the rows of one table."""
        fresh = {key: list(map(folded, key.labels)) for key in keys if key not in self._seen}
        self._seen.update(keys)
        for labels in fresh.values():
            while labels and not labels[-1]:
                labels.pop()
        is_distinct = {key: len(set(labels)) == len(labels) for key, labels in fresh.items()}
        usable = [key for key in fresh if fresh[key] and (key.is_text or is_distinct[key])]
        if not usable:
            return
        main = max(usable, key=lambda key: (key.is_text, is_distinct[key]))
        orders = [_Order(key, fresh[key], owner, index, key is main, fresh[main]) for key in usable]
        alike = [self._by_labels.setdefault(tuple(sorted(each.labels)), []) for each in orders]
        for order, earlier in zip(orders, alike, strict=True):
            for other in earlier:
                if order.labels != other.labels and _same_things(order, other):
                    raise _displaced(order, other)
            if order.is_main and order.key.is_text and is_distinct[order.key]:
                self._check_overlap(order)
        for order, earlier in zip(orders, alike, strict=True):
            if not earlier or earlier[-1].key.heading != order.key.heading:
                earlier.append(order)

    def _check_overlap(self, order: _Order) -> None:
        """One misspelt label must not hide that the rest are in another order."""
        other = self._by_index.setdefault((order.domain, len(order.labels)), order)
        shared = set(order.labels).intersection(other.labels)
        if other.owner != order.owner and 2 * len(shared) > len(order.labels):
            pairs = zip(order.labels, other.labels, strict=True)
            if any(label in shared and label != old for label, old in pairs):
                raise _displaced(order, other)


def _same_things(order: _Order, other: _Order) -> bool:
    """Whether two columns with the same set of labels are both what identifies their rows."""
    if order.is_main and other.is_main and order.key.is_text:
        return True
    if order.main == other.main and any(label.strip("0123456789") for label in order.main):
        return False
    if folded(order.key.heading) == folded(other.key.heading):
        return True
    leads = all(each.is_main or each.key.is_edge for each in (order, other))
    return order.key.is_text or (leads and order.domain == other.domain)


def _displaced(order: _Order, other: _Order) -> DataError:
    known = set(other.labels)
    at = next(
        at
        for at, (label, old) in enumerate(zip(order.labels, other.labels, strict=True))
        if label != old and label in known
    )
    problem = f"has the labels of {other.owner} in another order: "
    problem += f"{order.key.labels[at]} stands where that has {other.key.labels[at]}"
    return DataError(problem, _HINT, order.key.word(at))
