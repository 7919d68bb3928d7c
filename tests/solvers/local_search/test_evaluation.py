"""The network against a full evaluation and the reference evaluator, after every move."""

import os
from math import inf
from pathlib import Path
from random import Random

import pytest

from eprime.analysis.generated.models import PARAMETERS, ModelGenerator
from eprime.compile.driver import Driver
from eprime.options.settings import Options
from eprime.solving.checking import Checker
from eprime.solving.interface import Interface
from eprime_dialects.support.errors import LimitError, UnsupportedError
from eprime_solvers.local_search.model import Model
from eprime_solvers.local_search.walk import Walk

STRUCTURED = sorted((Path(__file__).parents[2] / "filecheck/passes/structure").glob("*.eprime"))
MODELS = int(os.environ.get("EPRIME_MODELS", "80"))


def lowered(text, values=None):
    driver = Driver(Options().changed("--local-search"), solving=True)
    with driver.translating():
        module = driver.load(driver.read_text(text, "m.eprime"), (), values)
        driver.lower(module)
    return driver, module


def wander(driver, module, moves, is_plain=False):
    """Make random moves, undoing some. Returns how many of the assignments were solutions."""
    walk, checker, interface = (
        Walk(Model(module, is_plain), 1),
        Checker(driver),
        Interface.of(module),
    )
    walk.start({})
    state, random, model = walk.state, walk.random, walk.model
    choices = [choice for kind in walk.kinds.values() for choice in kind.values()]
    live = [node for node, is_live in enumerate(state.is_live) if is_live]
    seen = set()
    for step in range(moves if choices else 1):
        choice = random.choice(choices) if choices else None
        changes = choice.move(choice.at, inf) if choice else None
        if changes and walk.whole_size is not None and step % 5 == 0:
            assert walk.try_whole(changes, 1.0, inf)
            walk.accept(choice)
        elif changes:
            before = state.penalty[0]
            state.apply(changes)
            if state.penalty[0] > before and random.random() < 0.8:
                state.undo()
            else:
                state.commit()
                walk.accept(choice)
        followed = [state.values[node] for node in live], set(state.violated), state.penalty[0]
        state.reset()
        assert followed[:2] == ([state.values[node] for node in live], state.violated)
        assert followed[2] == pytest.approx(state.penalty[0]) or followed[2] > 1e9 or before > 1e9
        if not state.violated:
            answer = model.answer(state.values[:], state.is_live)
            if tuple(answer.cells) not in seen:
                assert checker.fault(interface.read(answer)) is None
                seen.add(tuple(answer.cells))
    return len(seen)


def test_generated_models():
    solutions = 0
    for seed in range(MODELS):
        text = "language ESSENCE' 1.0\n" + str(ModelGenerator(Random(seed).randrange).model())
        try:
            solutions += wander(*lowered(text, PARAMETERS), 40)
        except (LimitError, UnsupportedError):
            continue
        except Exception as error:
            error.add_note(f"seed {seed}:\n{text}")
            raise
    assert solutions > MODELS


@pytest.mark.parametrize("path", STRUCTURED, ids=lambda path: path.stem)
def test_models_with_structure(path):
    driver, module = lowered(path.read_text())
    assert wander(driver, module, 300) > 1
    wander(driver, module, 50, is_plain=True)
