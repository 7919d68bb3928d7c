"""Enums in the language: their values, their type errors, and how answers show them."""

import json

import pytest

import eprime
from eprime.reference import Evaluator
from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.legend import legend_of
from eprime_frontend.analysis import analyse
from eprime_frontend.diagnostics import render
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures

ENUMS = """letting DAY be new type enum {Mon, Tue, Wed, Thu}
letting WHO be new type enum {Bo, "Ann Lee", Zoë}
letting hours be [7.5, 8, 0, 4; DAY]
letting M be [[toInt(w) * 10 + toInt(d) | d : DAY] | w : WHO]
"""
ROTA = """letting WHO be new type enum {Bo, "=Ann, \\"L\\"", Zoë, sum2}
letting DAY be new type enum {Mon, Tue, Wed}
find off : matrix indexed by [WHO, int(0..1)] of DAY
find extra : matrix indexed by [DAY - {Mon}] of decimal(2, 0..0.5)
find boss : WHO
maximising sum(extra) + 0.125 * (boss = "=Ann, \\"L\\"")
such that forall w : WHO . off[w, 0] + 2 = off[w, 1], extra[Tue] <= 0.25
"""


def loaded(text, **options):
    module = load_model(Source("m", text), constraints=Signatures(), **options)
    module.verify()
    return module


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("Tue + 1", "Wed"),
        ("Thu - 1 - Mon", 2),
        ("[Mon < Tue, Wed in DAY(Mon..Tue), Wed in {Mon, Wed}]", [True, False, True]),
        ('M["Ann Lee", Wed]', 23),
        ("M[Zoë, ..][Tue]", 32),
        ("M[.., Mon]", {"Bo": 11, "Ann Lee": 21, "Zoë": 31}),
        ("M[Bo, Tue..Wed]", [12, 13]),
        ("[d | d : DAY - {Tue}]", ["Mon", "Wed", "Thu"]),
        ("[d | d : DAY(Wed..)]", ["Wed", "Thu"]),
        ("[Thu: Bo, Mon: Zoë]", {"Mon": "Zoë", "Thu": "Bo"}),
        ("[1, 2; {Tue, Thu}][..]", [1, 2]),
        ("[|DAY|, |DAY - {Mon}|, toInt(Zoë)]", [4, 3, 3]),
        ("[min(DAY), max(DAY), max(Mon, Tue)]", ["Mon", "Thu", "Tue"]),
        ("[d | d : indexOf(hours), hours[d] > 7]", ["Mon", "Tue"]),
        ("if hours[Mon] > 7 then Bo else Zoë", "Bo"),
        ("count([Mon, Tue, Mon], Mon)", 2),
        ("table([Tue, 8], [[Mon, 7.5], [Tue, 8]])", True),
        ("table([Mon, 8], [[d, hours[d]] | d : DAY])", False),
        ("circuit([Tue, Wed, Thu, Mon; DAY])", True),
        ("gcc([Mon, Mon, Tue], [Mon, Wed], [2, 0])", True),
        ('binPacking([7.5, 2, 0; WHO], [Bo, "Ann Lee"], [7.5, 2])', True),
    ],
)
def test_the_value_of_an_expression(expression, value):
    module = loaded(f"{ENUMS} letting v be {expression} such that")
    assert legend_of(module).of("v").plain(Evaluator(module).lettings["v"]) == value


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("M[Bo, @Zoë] = 1", "are the indices swapped? The matrix is indexed by [WHO, DAY]"),
        ("hours[@1] = 1", "this index is a number, where a name of DAY is needed"),
        ("[1, 2][@Mon] = 1", "as in [a, b; DAY]"),
        ("[1, 2; {Tue, Thu}][..][@Tue] = 1", "where a number is needed"),
        ("Mon = @Bo", "a name of WHO, where a name of DAY is needed"),
        ("Mon = @1", "toInt(e)"),
        ("@Mon * 2 = 2", "a name of DAY, where a number is needed"),
        ("Mon + @Tue = Wed", "only whole numbers can be added"),
        ("Wed - @Bo = 1", "a name of WHO"),
        ("Mon in @WHO", "a name of WHO"),
        ("Mon in DAY union @WHO", "a name of WHO"),
        ("sum(@[Mon]) = 1", "a name of DAY"),
        ("allDiff(@[Mon, Bo])", "a row of DAY, WHO"),
        ("M[Bo, ..] = @M[.., Mon]", "indexed by WHO, not by DAY"),
        ("table([Mon, Bo], @[[Bo, Mon]])", "a row of WHO, DAY"),
        ("circuit(@[Mon, Tue, Wed; WHO])", "a name of WHO is needed"),
        ('Bo = @"Ann Le"', 'did you mean "Ann Lee"?'),
        ("[Mon: 1, @Mon: 2] = [1, 2]", "Mon comes twice"),
    ],
)
def test_a_mistake(marked, words):
    with pytest.raises(ModelError) as caught:
        loaded(f"{ENUMS}such that\n{marked.replace('@', '')}")
    [error] = caught.value.diagnostics
    assert error.position[1:3] == (6, marked.index("@") + 1)
    assert words in render(error, {})


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("letting E be new type enum {Mon}", "Mon is already declared"),
        ("letting E be new type enum {a, a}", "a comes twice"),
        ("letting E be new type enum {1}", "must be a name"),
        ("letting v : matrix [WHO] of int = [1, 2, 3; DAY(..Wed)]", "by WHO, not by DAY"),
        ("letting v : matrix [{Mon, Tue}] of int = [Tue: 1, Wed: 2]", "no value for Mon"),
        ("letting v : DAY = 1", "needs a name of DAY"),
    ],
)
def test_a_mistake_in_a_declaration(statements, words):
    with pytest.raises(ModelError, match=words):
        loaded(f"{ENUMS}{statements} such that")


def test_a_model_is_checked_without_the_data_that_hold_its_names():
    model = 'given N new type enum find x : matrix [N] of N such that x["Bo"] != "Cy", |N| > 1'
    assert legend_of(loaded(model, allow_unbound=True)).of("x").axis.name == "N"


@pytest.mark.parametrize(
    "statement", ["letting E be new type enum {a}", "find y : decimal(1, 0..1)", "letting h = 0.5"]
)
def test_strict_refuses_names_and_decimals(statement):
    with pytest.raises(ModelError, match="--strict refuses"):
        loaded(f"language ESSENCE' 1.0 {statement} find x : bool such that x", strict=True)


def test_an_editor_accepts_the_model_s_names_in_a_parameter_file():
    text = 'letting a be [Early: 4, "Long day": 2] letting b be [[Mon]; NURSE] letting c be typo'
    [error] = analyse(Source("p.param", text), is_model=False).diagnostics
    assert error.message == "typo is not declared"


def test_none_of_the_new_words_is_reserved():
    model = """letting new be 1 letting type be 2 letting decimal(a) be a + 1
        find enum : int(0..9) such that enum = decimal(new + type)"""
    module = loaded(model)
    assert list(Evaluator(module).solutions()) == [{"enum": 4}]
    assert not module.attributes


@pytest.mark.parametrize("name", ["found.solution", "found.json", "found.csv"])
def test_a_solution_is_written_with_names_and_read_back(name, run_eprime, tmp_path):
    (tmp_path / "m.eprime").write_text(ROTA)
    assert run_eprime("m.eprime", "-sat", "-run-solver", "-out-solution", name).status == 0
    text = (tmp_path / name).read_text()
    assert "Wed" in text and "0.25" in text
    assert "with objective 0.875" in run_eprime("m.eprime", "--check-solution", name).out
    hinted = run_eprime("m.eprime", "-sat", "--solve", "--hint", name)
    assert (hinted.err, "Objective: 0.875" in hinted.out) == ("", True)
    # The file has labels, so it outlasts a change of order.
    (tmp_path / "m.eprime").write_text(ROTA.replace("{Bo,", "{").replace("sum2}", "sum2, Bo}"))
    assert "with objective 0.875" in run_eprime("m.eprime", "--check-solution", name).out
    (tmp_path / "m.eprime").write_text(ROTA + ", forall w : WHO . w != Zoë")
    assert 'with w = "Zoë"' in run_eprime("m.eprime", "--check-solution", name).err


def test_a_hint_may_leave_names_out(run_eprime, tmp_path):
    (tmp_path / "m.eprime").write_text(f"{ENUMS} find x : matrix [WHO] of DAY")
    (tmp_path / "h.param").write_text("letting x be [Zoë: Thu]")
    run = run_eprime("m.eprime", "-sat", "--solve", "--hint", "h.param", "--json")
    assert (json.loads(run.out.splitlines()[0])["values"]["x"]["Zoë"], run.err) == ("Thu", "")


def test_a_value_outside_its_domain_is_named():
    model = f"{ENUMS} given pay : matrix [WHO] of decimal(2, 0..) find x : bool"
    with pytest.raises(
        ModelError, match=r"pay\[Bo\] is -0.5, outside its domain decimal\(2, 0..\)"
    ):
        eprime.translate(model, {"pay": [-0.5, 1, 1]})


def test_a_parameter_file_becomes_json(run_eprime, tmp_path):
    (tmp_path / "p.param").write_text(
        "letting N be new type enum {A, B} letting w be [B: 0.5, A: 1]"
    )
    assert run_eprime("-param-to-json", "p.param").status == 0
    data = json.loads((tmp_path / "p.param.json").read_text())
    assert data == {"N": ["A", "B"], "w": {"A": 1, "B": 0.5}}
