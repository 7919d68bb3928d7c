from itertools import pairwise
from typing import ClassVar

from eprime.constraints import GlobalConstraint


class Increasing(GlobalConstraint):
    """increasing(X, gap): each item of X exceeds the one before it by at least the gap."""

    name = "increasing"
    parameters: ClassVar = {"items": "ints", "gap": "!int"}

    def holds(self, items, gap):
        return all(a + gap <= b for a, b in pairwise(items))

    def decompose(self, site, items, gap):
        """increasing([x, y, z], g)  →  x + g <= y and y + g <= z."""
        build = site.builder
        return build.and_([build.le(build.sum([(1, a)], gap), b) for a, b in pairwise(items)])

    def propagate(self, store, items, gap):
        for a, b in pairwise(items):
            store.narrow(b, store.lo[a] + gap, store.hi[b])
        for b, a in pairwise(reversed(items)):
            store.narrow(a, store.lo[a], store.hi[b] - gap)
