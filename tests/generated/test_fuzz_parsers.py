"""Our parsers on damaged input: a result or an `EprimeError`, and never anything else.

FUZZ_ROUNDS sets how many damaged copies of each sample are tried.
"""

import json
import os
import random
import re
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

import eprime
from eprime.analysis.generated.models import PARAMETERS, ModelGenerator
from eprime.compile.targets import make_backend
from eprime.options.settings import Options
from eprime_dialects.support.errors import EprimeError
from eprime_frontend.analysis import analyse
from eprime_frontend.diagnostics import as_json, render
from eprime_frontend.model import load_model
from eprime_frontend.source import decode, read_source, source_from_text
from eprime_passes.rewriting.global_constraints import Signatures
from eprime_solvers.protocol import Outcome

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "60"))
EXAMPLES = Path(__file__).parents[2] / "examples"
DATA = sorted([*EXAMPLES.glob("*.param"), *EXAMPLES.glob("*.json")])
_ODD = (
    *"()[]{}|,;:.`$-!*/=<\"'\\\n\0\u00e9\u0663\u00b2",
    *("..", "[]", "[[]]", "()", "0", "-1", "1.5", "1e9", str(2**63), "9" * 5000, "null", "true"),
    *("int", "bool", "int(..)", "sum", "forall", "matrix", "letting", "such that", "be", "domain"),
    *("if", "then", "else", "%", "/*", "[|", "|]", "array2d(", "\t", "sep=;", "M[1,1]", "Total"),
)


def damaged(text, rng):
    """The text with a few of its tokens dropped, repeated, replaced or moved, or cut short."""
    tokens = re.findall(r"\w+\s*|\W\s*", text)
    for _ in range(rng.choice((1, 1, 1, 2, 4))):
        at = rng.randrange(len(tokens) or 1)
        other = rng.choice(tokens or _ODD)
        alike = [token for token in tokens if token[0].isalpha() == other[0].isalpha()]
        match rng.randrange(8):
            case 0:
                del tokens[at : at + rng.choice((1, 1, 2, 9))]
            case 1:
                tokens[at:at] = tokens[at : at + rng.choice((1, 2, 9))]
            case 2:
                tokens.insert(at, rng.choice(_ODD))
            case 3:
                tokens[at : at + 1] = [rng.choice(_ODD) + " "]
            case 4:
                tokens = tokens[:at] if rng.random() < 0.3 else [*tokens, other]
            case _ if other in tokens:
                places = [at for at, token in enumerate(tokens) if token == other]
                tokens[rng.choice(places)] = rng.choice(alike)
    return "".join(tokens)


def load(model, *parameters, **options):
    """Whether it loads. Either the IR verifies or the error can be shown."""
    try:
        load_model(model, parameters, constraints=Signatures(), **options).verify()
    except EprimeError as error:
        sources = {source.name: source for source in (model, *parameters)}
        assert all(render(each, sources).startswith("ERROR: ") for each in error.diagnostics)
        assert as_json(error.diagnostic, sources)["range"]
        return False
    return True


def translate(model, parameters):
    with suppress(EprimeError):
        eprime.translate(model + "\n", parameters, flags="-O0 --max-size 9000 --max-steps 9000")


@pytest.mark.parametrize("path", DATA, ids=lambda path: path.name)
def test_damaged_examples(path):
    rng = random.Random(path.name)
    model, data = read_source(path.with_suffix(".eprime")), read_source(path)
    text = re.sub(r"\$.*", "", model.text)
    assert load(model, data)
    for _ in range(ROUNDS):
        load(source_from_text(damaged(text, rng), model.name), data)
        load(model, source_from_text(damaged(data.text, rng), data.name))


GIVENS = """given n : int given size : matrix [int] of int given ok : matrix [int] of bool
given M : matrix [int, int] of int find x : bool"""
SAMPLES = {
    "a.dzn": "% c\nn = 2; S = {1, 3} union 5..6; size = [0: 4, -3]; ok = [true, false];\n"
    'M = array2d(1..n, 0..1, [| 1, 2 | 3, 4.0 |]); /* d */ T = [S, {}]; s = "a;b";',
    "table.csv": 'Items\nname,size,ok,n\n"a, b",4,true,2\nc,-3.0,0,\n',
    "cells.csv": 'n;"M[1,1]";M[1,2];size[0];ok[1]\n1;2;3;4;no\n',
    "rows.csv": "n,2\nsize,4,3\nok,1,0\n",
    "M.csv": ",1,2\n3,4,5\n6,7,8\n",
    "labels.csv": "M\nfrom\ta\tb\na\t0\t5\nb\t5\t0\n",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_data_files(name):
    rng = random.Random(name)
    model = source_from_text(GIVENS, "model")
    assert load(model, source_from_text(SAMPLES[name], name), allow_unbound=True)
    for _ in range(ROUNDS * 2):
        load(model, source_from_text(damaged(SAMPLES[name], rng), name), allow_unbound=True)


def test_a_damaged_model_can_be_analysed():
    text = """given n : int find x : matrix indexed by [int(1..n)] of {i * i | i : int(1..3)}
    letting total be sum(x[2..]) letting gap(i, j) be |x[i] - x[(j)]| minimising total
    such that forAll i, j : int(1..n), i < j .
    if (gap(i, j) > 1) then x != x else if(true, 1, 2) = 1,
    and([x[i] > 0 | i : int(1..n), i % 2 = 0]), 3 in {1, 2}"""
    rng = random.Random(0)
    assert not analyse(source_from_text(text, "model")).diagnostics
    for round in range(ROUNDS * 2):
        source = source_from_text(damaged(text, rng), "model")
        lines = source.text.split("\n")
        for symbol in analyse(source, strict=round % 2).symbols:
            for at in (symbol.position, *symbol.uses):
                assert lines[at.line - 1][at.column - 1 : at.end_column - 1] == symbol.name


def test_damaged_generated_models():
    rng = random.Random(0)
    loaded = 0
    for _ in range(ROUNDS):
        model = str(ModelGenerator(rng.randrange).model())
        for _ in range(10):
            text = damaged(model, rng)
            if load(source_from_text(text, "model"), values=PARAMETERS):
                loaded += 1
                translate(text, PARAMETERS)
    assert loaded


def test_damaged_bytes():
    rng = random.Random(0)
    text = "language ESSENCE' 1.0\r\n$ caf\u00e9\r\nfind x : int(1..3) such that x > 1"
    for _ in range(ROUNDS * 3):
        data = bytearray(text.encode(rng.choice(("utf-8-sig", "utf-16", "utf-32", "cp1252"))))
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(3)] = rng.randbytes(rng.randrange(3))
        load(source_from_text(decode(bytes(data)), "model"))


SOLVED = """find x : int(-2..3) find B : matrix indexed by [int(1..2)] of bool
maximising x + sum(B) such that B[1] -> x < 0, x != 3"""


def _solver(flag, *command):
    return pytest.param(flag, command, marks=pytest.mark.needs(command[0]), id=flag)


@pytest.mark.parametrize(
    ("back_end", "command"),
    [
        _solver("minion", "minion", "-printsolsonly"),
        _solver("gecode", "fzn-gecode", "-a", "-s"),
        _solver("chuffed", "fzn-chuffed", "-a"),
        _solver("minizinc", "minizinc", "--solver", "gecode"),
        _solver("sat", "cadical", "-q"),
        _solver("smt", "z3", "-model"),
        ("maxsat", None),
        ("cp-sat", None),
    ],
)
def test_damaged_solver_replies(back_end, command, run_eprime, tmp_path):
    (tmp_path / "m.eprime").write_text(SOLVED)
    assert run_eprime("m.eprime", f"-{back_end}", "-save-symbols", "-out-prefix", "o").status == 0
    backend = make_backend(back_end, Options())
    symbols = json.loads((tmp_path / "o.aux").read_text())["solver"]
    if command:
        arguments = [*command, tmp_path / f"o{backend.suffix}"]
        reply = subprocess.run(arguments, capture_output=True, text=True, timeout=60).stdout
    elif back_end == "maxsat":
        reply = "c a comment\no 3\ns OPTIMUM FOUND\nv 1 -2 3 -4 5 -6 7\n"
    else:
        reply = "status: OPTIMAL\n" + "solution: 1\n" * 4
    assert list(backend.read_output(symbols, reply, Outcome()))
    rng = random.Random(back_end)
    for _ in range(ROUNDS * 5):
        with suppress(EprimeError):
            list(backend.read_output(symbols, damaged(reply, rng), Outcome()))
