"""Random choices of back end, level and encoding, among the solvers that are installed."""

import importlib.util
import shutil
from functools import cache

from eprime.options.flags import AMO_ENCODINGS, PREPROCESSING, SUM_ENCODINGS

BACK_ENDS = {
    "-sat": (40, None),
    "-maxsat": (3, None),
    "-minion": (16, "minion"),
    "-gecode": (6, "fzn-gecode"),
    "-chuffed": (6, "fzn-chuffed"),
    "--cp-sat": (6, "ortools"),
    "--mip": (8, "highspy"),
    "-minizinc": (1, "minizinc"),
    "-smt -smt-bv": (4, "bitwuzla"),
    "-smt -smt-bv -z3": (1, "z3"),
    "-smt -smt-lia": (3, "z3"),
    "-smt -smt-idl": (3, "z3"),
    "-smt -smt-nia": (2, "z3"),
}
"""How often each is chosen, and the program or package that it needs."""

_REFORMULATIONS = (
    *("-no-cse", "-identical-cse", "-active-cse", "-ac-cse", "-active-ac-cse", "-deletevars"),
    *("-reduce-domains", "-reduce-domains-extend", "-aggregate", "-tabid", "-tabid-light"),
    *("-factor-encoding", "-factor-encoding", "-active-ac-cse", "-aux-non-functional"),
)
_AIMED_AT = {
    "shared_terms": ("-ac-cse", "-active-ac-cse"),
    "distinct_sums": ("-ac-cse",),
    "tables": ("-factor-encoding",),
    "exclusions": ("-amo-detect",),
    "small_scope": ("-tabid",),
}
"""The flags that a family of models is made for, which it gets more often."""


@cache
def installed(name):
    return bool(shutil.which(name) or (name.isidentifier() and importlib.util.find_spec(name)))


def back_ends(wanted=()):
    """The weights of the installed back ends; with `wanted`, of those that hold such a word."""
    return {
        flags: weight
        for flags, (weight, needs) in BACK_ENDS.items()
        if (needs is None or installed(needs))
        and (not wanted or {word.lstrip("-") for word in flags.split()} & set(wanted))
    }


def configuration(choices, weights, family=None):
    """A list of flags, each with its argument. The first is the back end."""
    pick, chance = choices.pick, choices.chance
    back_end = choices.weighted(weights)
    breaking = (30 if family == "symmetric" else 2) * installed("igraph")
    symmetry = choices.weighted({"-S0": 15, "-S1": 3, "-S2": breaking})
    flags = [back_end, symmetry, pick(("-O0", "-O1", "-O2", "-O3", "-O3"))]
    flags += choices.sample(_REFORMULATIONS, pick((0, 0, 1, 2)))
    if family in _AIMED_AT and chance(60):
        flags.append(pick(_AIMED_AT[family]))
    options = [f"-preprocess {pick(PREPROCESSING)}"] * chance(15)
    options += ["--filter-with minion"] * (installed("minion") and chance(3))
    if back_end in ("-sat", "-maxsat"):
        options += [f"-sat-amo-{pick(AMO_ENCODINGS)}"] * chance(50)
        options += [f"-sat-pb-{pick(SUM_ENCODINGS)}"] * chance(60)
        options += [f"-sat-sum-{pick(SUM_ENCODINGS)}"] * chance(60)
        options += [
            flag for flag in ("-sat-table-mdd", "-amo-detect", "-sat-polarity") if chance(25)
        ]
        options += [f"--binary-threshold {pick((0, 4, 12))}"] * chance(20)
    if back_end == "-sat" or back_end.startswith("-smt"):
        options += [f"-opt-strategy {pick(('bisect', 'linear', 'unsat'))}"] * chance(40)
    if back_end.startswith("-smt"):
        options += ["-smt-flat"] * chance(40)
        options += [pick(("-smt-no-decomp-alldiff", "-smt-pairwise-alldiff"))] * chance(40)
    if back_end == "-minion" and not (family or "").startswith("large"):
        options += ["-no-bound-vars"] * chance(20)
    return flags + options
