"""The words of the language, with what an editor says about them."""

from __future__ import annotations

from functools import cache

from eprime_passes.rewriting.global_constraints import Signatures

KEYWORDS = (
    *("language", "given", "letting", "be", "domain", "where", "find", "such", "that"),
    *("minimising", "maximising", "branching", "on", "heuristic", "forAll", "forall", "exists"),
    *("if", "then", "else", "in", "union", "intersect", "subset", "subsetEq", "xor"),
)
TYPE_WORDS = ("int", "bool", "matrix", "indexed", "by", "of")
ENUM_WORDS = "new type enum"
CONSTANTS = ("true", "false")

_DECIMAL = "decimal(2): the exact numbers with two places. decimal(2, 0..9.99) bounds them."
FUNCTION_DOCS = {
    "and": "and(B): every element of B is true.",
    "cat": "cat(M, N, ...): the matrices, joined along their first dimension.",
    "catchUndef": "catchUndef(e, k): e where that is defined, and else the constant k.",
    "count": "count(X, v): how many elements of X equal v.",
    "elementId": "elementId(X, i): X[i] where i is an index of X, and else i.",
    "factorial": "factorial(n): the product of 1 to n, for a constant n.",
    "flatten": "flatten(M): the elements as a vector. flatten(k, M) joins k + 1 dimensions only.",
    "if": "if c then a else b: the branch that c chooses. if(c, a, b) is for constants.",
    "indexOf": "indexOf(M): the domain of the first dimension of M.",
    "length": "length(X): the number of elements of a vector.",
    "list": "list(a, M, ...): the scalars and the elements of the matrices, as one vector.",
    "makeTable": "makeTable(c): the same as c, which is to be turned into a table.",
    "max": "max(X) or max(a, b): the greatest. It is undefined for an empty vector.",
    "min": "min(X) or min(a, b): the least. It is undefined for an empty vector.",
    "or": "or(B): some element of B is true.",
    "popcount": "popcount(n): how many bits of the constant n are set.",
    "print": "print(e): prints e while translating, and is true.",
    "product": "product(X): the product of the elements of X.",
    "sum": "sum(X), or sum i : D . e: the total.",
    "toInt": "toInt(b): 1 if b is true, and else 0. For a name, its position in its enum.",
    "toSet": "toSet(X): the elements of a constant vector, as a domain.",
    "xor": "xor(B): an odd number of the elements of B are true.",
}


@cache
def callable_docs() -> dict[str, str]:
    """Each function and global constraint, with its description."""
    constraints = {name: signature.doc for name, signature in Signatures().items()}
    return {**FUNCTION_DOCS, "decimal": _DECIMAL, **constraints}
