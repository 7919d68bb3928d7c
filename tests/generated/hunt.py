"""Hunting wrong answers: random models through random configurations, against brute force.

`python tests/generated/hunt.py` prints each disagreement, shrunk, and goes on. It reads:

    HUNT_MODELS      how many models (20000)
    HUNT_SEED        the seed of the first; each next model has the next one (0)
    HUNT_RUNS        how many configurations each model goes through (1)
    HUNT_BACK_ENDS   for example "sat minion smt" (all that are installed)
    HUNT_FAMILY      one kind of model, of `generated.models.FAMILIES` (all)
    HUNT_FLAGS       flags to add to every configuration
"""

import os
import random
import sys
import traceback
import warnings
from collections import Counter
from typing import NamedTuple

from configurations import back_ends, configuration

import eprime
from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.models import FAMILIES, PARAMETERS, ModelGenerator, evaluator_of
from eprime.analysis.shrinking import shrink
from eprime_dialects.support.errors import EprimeError, LimitError, UnsupportedError

REFUSED = "refused"
"""A back end may refuse numbers that are too large for it. That is counted, but is no fault."""


class Disagreement(NamedTuple):
    kind: str
    detail: str


def _key(values):
    """Tells true from 1."""
    return repr({name: getattr(v, "tolist", lambda v=v: v)() for name, v in values.items()})


class Oracle:
    """All solutions of a model, by brute force."""

    def __init__(self, text):
        self.text = text
        self.evaluator = evaluator_of(text)
        self.solutions = {_key(found): found for found in self.evaluator.solutions()}
        self.optimises = "imising" in text

    def compare(self, flags):
        """What eprime gets wrong under these flags, if anything."""
        words = " ".join([*flags, "--check none --total-timelimit 60"])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", eprime.EprimeWarning)
                if self.optimises:
                    return self._compare_optimum(eprime.solve(self.text, PARAMETERS, flags=words))
                # Solvers presolve far more boldly when they need not keep every solution.
                if fault := self._compare_one(eprime.solve(self.text, PARAMETERS, flags=words)):
                    return fault
                found = [_key(one) for one in eprime.solutions(self.text, PARAMETERS, flags=words)]
        except Exception as error:
            if type(error) in (UnsupportedError, LimitError):
                return Disagreement(REFUSED, str(error))
            frames = "" if isinstance(error, EprimeError) else traceback.format_exc(-3)
            return Disagreement(type(error).__name__, frames or str(error))
        return self._compare_sets(found, "-S1" not in flags and "-S2" not in flags)

    def _compare_sets(self, found, is_exact):
        if wrong := [key for key in found if key not in self.solutions]:
            return Disagreement("false solution", wrong[0])
        if "branching" in self.text:
            group = {key: self.evaluator.branching(one) for key, one in self.solutions.items()}
        else:
            group = {key: key for key in self.solutions}
        counts = Counter(group[key] for key in found)
        if repeated := [key for key in found if counts[group[key]] > 1]:
            return Disagreement("repeated solution", repeated[0])
        lost = [key for key in self.solutions if group[key] not in counts]
        return Disagreement("lost solution", lost[0]) if lost and (is_exact or not found) else None

    def _compare_one(self, result):
        success = "optimal" if self.optimises else "satisfiable"
        if result.status != (success if self.solutions else "unsatisfiable"):
            return Disagreement("wrong status", result.status)
        if self.solutions and (key := _key(result.values)) not in self.solutions:
            return Disagreement("false solution", key)
        return None

    def _compare_optimum(self, result):
        if (fault := self._compare_one(result)) or not self.solutions:
            return fault
        key = _key(result.values)
        best = max if self.evaluator.maximises else min
        optimum = best(map(self.evaluator.objective, self.solutions.values()))
        reported = (
            tuple(result.objective) if isinstance(result.objective, list) else (result.objective,)
        )
        if not reported == optimum == self.evaluator.objective(self.solutions[key]):
            return Disagreement("wrong optimum", f"{reported} at {key}, not {optimum}")
        return None


def report(tree, flags, disagreement):
    """The model and the flags, shrunk for as long as they show the same kind of fault."""

    def still_fails(candidate, candidate_flags):
        try:
            found = Oracle(str(candidate)).compare(candidate_flags)
        except EprimeError:
            return False
        return found is not None and found.kind == disagreement.kind

    for flag in flags[3:]:
        if still_fails(tree, fewer := [other for other in flags if other != flag]):
            flags = fewer
    for level in ("-O0", "-O1", "-O2"):
        if still_fails(tree, lower := [*flags[:2], level, *flags[3:]]):
            flags = lower
            break
    is_slow = disagreement.kind == "TimeLimitError"
    tree = tree if is_slow else shrink(str(tree), lambda candidate: still_fails(candidate, flags))
    kind, detail = Oracle(str(tree)).compare(flags) or disagreement
    return f"{kind} with {' '.join(flags)}\n{detail}\n{tree}"


def hunt(seeds, weights, runs=1, extra_flags="", tally=None, family=None):
    """Yields a report for each model that shows a fault."""
    tally = Counter() if tally is None else tally
    for seed in seeds:
        choices = Choices(random.Random(seed).randrange)
        kind = family or choices.weighted(FAMILIES)
        tree = ModelGenerator(choices.below).model(kind)
        oracle = Oracle(str(tree))
        tally["models"] += 1
        tally["satisfiable"] += bool(oracle.solutions)
        for _ in range(runs):
            flags = configuration(choices, weights, kind) + extra_flags.split()
            tally[flags[0]] += 1
            if (disagreement := oracle.compare(flags)) and disagreement.kind == REFUSED:
                tally[REFUSED] += 1
            elif disagreement:
                tally["disagreements"] += 1
                yield f"Seed {seed}: {report(tree, flags, disagreement)}"
                break


def main():
    setting = os.environ.get
    first, count = int(setting("HUNT_SEED", "0")), int(setting("HUNT_MODELS", "20000"))
    weights = back_ends(setting("HUNT_BACK_ENDS", "").split())
    if not weights:
        sys.exit("None of the back ends in HUNT_BACK_ENDS is installed.")
    runs, extra_flags = int(setting("HUNT_RUNS", "1")), setting("HUNT_FLAGS", "")
    tally = Counter(models=0, disagreements=0)
    for start in range(first, first + count, 1000):
        seeds = range(start, min(start + 1000, first + count))
        for text in hunt(seeds, weights, runs, extra_flags, tally, setting("HUNT_FAMILY")):
            print(text, flush=True)
        print(f"{tally['models']} models, {tally['disagreements']} disagreements", flush=True)
    print(", ".join(f"{name}: {number}" for name, number in tally.items()))
    return int(tally["disagreements"] > 0)


if __name__ == "__main__":
    sys.exit(main())
