"""Names and decimals in every format, tables joined by name, and labels that disagree."""

from decimal import Decimal

import pytest

from eprime.reference import Evaluator
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.legend import legend_of
from eprime_frontend.diagnostics import render
from eprime_frontend.model import load_model
from eprime_frontend.source import Source, source_from_text

HEAD = "given NURSE new type enum letting DAY be new type enum {Mon, Tue}\n"
VECTORS = HEAD + "given wage : matrix [NURSE] of decimal(2) given day_off : matrix [NURSE] of DAY"
WAGE, DAY_OFF = {"Ann Lee": Decimal("12.5"), "Zoë": 1200}, {"Ann Lee": "Tue", "Zoë": "Mon"}
STAFF = "Nurse,Wage\nAnn Lee,12.5\nZoë,1200\n"
GRID = HEAD + "given cost : matrix [NURSE, DAY] of decimal(1)"
COST = {"Ann": {"Mon": 1, "Tue": Decimal("2.5")}, "Bo": {"Mon": 3, "Tue": 4}}
PLAIN = (
    "given hours, wage : matrix [int(1..3)] of int given M : matrix [int(1..3), int(1..3)] of int"
)


def read(givens, *data):
    """Each of `data` is from Python, or a text such as `a.csv:...`."""
    sources = [Source(*each.split(":", 1)) if isinstance(each, str) else each for each in data]
    reporter = Reporter()
    module = load_model(Source("m", f"{givens} such that"), sources, reporter=reporter)
    module.verify()
    lettings = Evaluator(module).lettings
    values = {name: lettings[name] for name in lettings if not isinstance(lettings[name], tuple)}
    return legend_of(module).plain_values(values), [each.message for each in reporter.warnings]


def refusal(givens, *marked):
    """The one error, which must point at the `@` if there is one."""
    with pytest.raises(ModelError) as caught:
        read(givens, *(each.replace("@", "") if isinstance(each, str) else each for each in marked))
    [error] = caught.value.diagnostics
    for each in marked:
        if isinstance(each, str) and "@" in each:
            name, text = each.partition("@")[0].split(":", 1)
            *lines, last = text.split("\n")
            assert error.position[:3] == (name, len(lines) + 1, len(last) + 1), error
    return render(error, {})


@pytest.mark.parametrize(
    "data",
    [
        [f"a.csv:{STAFF}", "b.csv:Day off;Nurse\nMon;Zoë\nTue;Ann Lee"],
        ['a.csv:Staff list\n\nName;Wage;DAY OFF\n"Ann Lee";12,50;tue\nZoë;1.200,00;Mon\n'],
        ['a.csv:,wage,dayOff,Nurses\n0,"12,5",Tue,Ann Lee\n1,"1,200.00",Mon,Zoë'],
        ["wage.csv:Ann Lee,12.5\nZoë,1200", "day_off.csv:Who,Day\nZoe\u0308,Mon\nann  lee,Tue"],
        ["a.csv:Nurse,Ann Lee,Zoë\nwage,12.5,1200\nday_off,Tue,Mon"],
        ["a.csv:Nurse,Wage,Day off\nZoë,1200,Mon\nAnn Lee,12.5,Tue", "n.csv:Nurse\nAnn Lee\nZoë"],
        ['a.json:{"wage": {"Ann Lee": 12.50, "Zoë": 1.2e3}, "day_off": ["Tue", "Mon"]}'],
        [
            "a.dzn:wage = [25 / 2, 1200]; day_off = [Zoë: Mon, 'Ann Lee': Tue];"
            "NURSE = {'Ann Lee', Zoë}"
        ],
        ['a.param:letting wage be ["Ann Lee": 12.5, Zoë: 1200] letting day_off be [Tue, Mon]'],
        [f"a.csv:{STAFF}", "b.param:letting day_off be [Mon + toInt(n != Zoë) | n : NURSE]"],
        [{"wage": {"Ann Lee": 12.5, "Zoë": 1200}}, {"day_off": dict(reversed(DAY_OFF.items()))}],
    ],
)
def test_vectors_are_joined_by_name(data):
    values, warnings = read(VECTORS, *data)
    assert (list(values["wage"].items()), values["day_off"]) == ([*WAGE.items()], DAY_OFF)
    assert not warnings


@pytest.mark.parametrize(
    "data",
    [
        "cost.csv:,Tue,Mon\nAnn,2.5,1\nBo,4,3",
        "any.csv:Costs by day\nNurse;Mon;Tue\nAnn;1;2,5\nBo;3;4",
        "any.csv:cost,Mon,Tue\nAnn,1,2.5\nBo,3,4",
        "cost.csv:Tue,Nurse,Mon\n2.5,Ann,1\n4,Bo,3",
        "cost.csv:Day,Ann,Bo\nTue,2.5,4\nMon,1,3",
        "any.csv:Nurse,Day,Cost\nAnn,Tue,2.5\nBo,Mon,3\nAnn,Mon,1\nBo,Tue,4",
        "any.csv:Cost,when,who\n2.5,Tue,Ann\n3,Mon,Bo\n1,Mon,Ann\n4,Tue,Bo",
        "cost.csv:who,when,value\nAnn,Tue,2.5\nBo,Mon,3\nAnn,Mon,1\nBo,Tue,4",
        "cost.csv:Ann,Tue,2.5\nBo,Mon,3\nAnn,Mon,1\nBo,Tue,4",
        'a.json:{"cost": {"Ann": {"Tue": 2.5, "Mon": 1}, "Bo": [3, 4]}}',
        "a.dzn:cost = [| Tue: Mon: | Ann: 2.5, 1 | Bo: 4, 3 |];",
        "a.dzn:cost = array2d(NURSE, DAY, [1, 2.5, 3, 4]); NURSE = {Ann, Bo};",
        "a.param:letting NURSE be new type enum {Ann, Bo} letting cost be [[1, 2.5], [3, 4]]",
    ],
)
def test_a_matrix_is_joined_by_name(data):
    values, warnings = read(GRID, data)
    assert (values["cost"], warnings) == (COST, [])


def test_an_index_domain_that_is_not_written_as_the_enum_is_never_filled_by_position():
    table = "b.csv:Nurse,v\nZoë,1\nAnn Lee,2"
    givens = f"{HEAD} given wage : matrix [NURSE] of decimal(2) letting same(d) be d given v :"
    values, _ = read(f"{givens} matrix [indexOf(wage)] of int", f"a.csv:{STAFF}", table)
    assert values["v"] == {"Ann Lee": 2, "Zoë": 1}
    assert "by name" in refusal(f"{givens} matrix [same(NURSE)] of int", f"a.csv:{STAFF}", table)


def test_minizinc_files_share_their_names():
    files = "a.dzn:v = array2d(ROWS, COLUMNS, [| n, n + 1 |]);", "b.dzn:n = 2 * k; k = 2;"
    assert read("given v : matrix [int, int] of int", *files)[0]["v"] == [[4, 5]]


def test_a_heading_may_be_a_given_in_one_table_and_an_enum_in_another():
    givens = """given NURSE, WARD new type enum given beds : matrix [WARD] of int
        given ward : matrix [NURSE] of WARD"""
    files = "a.csv:Team,Ward,Who\nx,North,Bo\nx,North,Cy", "b.csv:Ward,Beds\nEast,1\nNorth,2"
    values, _ = read(givens, *files)
    assert values == {"beds": {"East": 1, "North": 2}, "ward": {"Bo": "North", "Cy": "North"}}


def test_a_name_keeps_its_spelling_but_no_control_character():
    name = "O\u2019Brien\u2013Lee"
    wages = source_from_text(f"Nurse,Wage\n\x1b[1m{name}\0,\u22121", "a.csv")
    days = source_from_text(f'letting day_off be ["{name}": Mon]', "b.param")
    assert read(VECTORS, wages, days)[0]["wage"] == {name: -1}


def test_pandas_tables_are_joined_by_name():
    pandas = pytest.importorskip("pandas")
    wide = pandas.DataFrame(COST).T.astype("float32")[["Tue", "Mon"]]
    series = wide.stack()
    long = series.rename("Cost").reset_index()
    for cost in (wide, wide.T, wide.reset_index(), series, series.swaplevel(), long):
        assert read(GRID, {"cost": cost})[0]["cost"] == COST
    assert read(GRID, long)[0]["cost"] == COST
    assert read("given n, k : int", pandas.Series({"n": 1, "k": 2}))[0] == {"n": 1, "k": 2}
    staff = pandas.DataFrame({"Name": [*WAGE], "Wage": [12.5, 1200]})
    off = pandas.Series(DAY_OFF, name="Day off", dtype="category").iloc[::-1]
    values, warnings = read(VECTORS, staff, off)
    assert (values["wage"], values["day_off"], warnings) == (WAGE, DAY_OFF, [])
    assert "no column says which" in refusal(VECTORS, off, {"wage": staff["Wage"]})
    assert 'missing for "Zoë"' in refusal(VECTORS, off, staff.assign(Wage=[1, None]))


@pytest.mark.parametrize(
    ("givens", "data", "value"),
    [
        ("given v : matrix [NURSE] of int", "a.csv:ID,v\n17,1\n4,2", {"17": 1, "4": 2}),
        (
            "given v : matrix [DAY - {Mon}] of int given w : NURSE",
            {"v": {"Tue": 1}, "w": "Bo"},
            {"Tue": 1},
        ),
        ("given v : matrix [NURSE] of int", "a.csv:Date,v\n2024-01-31,1", {"2024-01-31": 1}),
        ("given v : matrix [int] of NURSE", "v.csv:v\nBo\nCy\nBo", ["Bo", "Cy", "Bo"]),
        (
            "given v : matrix [NURSE, int(1..2)] of bool",
            "v.csv:,2,1\nBo,yes,no",
            {"Bo": [False, True]},
        ),
        ("given v : matrix [NURSE, int(1..2)] of int", "v.csv:,W1,W2\nBo,5,6", {"Bo": [5, 6]}),
        (
            "given v : matrix [NURSE, int(1..2)] of int",
            "a.csv:Nurse,Week,v\nBo,2,6\nBo,1,5",
            {"Bo": [5, 6]},
        ),
        (
            "given v : matrix [NURSE, DAY] of DAY",
            "v.csv:NURSE,Mon,Tue\n'=Bo,Tue,Mon",
            {"'=Bo": {"Mon": "Tue", "Tue": "Mon"}},
        ),
        (
            "given v : matrix [NURSE, NURSE] of int",
            "a.csv:to,from,v\nA,A,0\nA,B,1\nB,A,2\nB,B,0",
            {"A": {"A": 0, "B": 2}, "B": {"A": 1, "B": 0}},
        ),
        ("given v : matrix [NURSE] of decimal(3)", "a.csv:n;v\nA;1,250", {"A": Decimal("1.25")}),
    ],
)
def test_other_shapes(givens, data, value):
    assert read(HEAD + givens, data)[0]["v"] == value


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("b.csv:Nurse,Day off\nZoë,Mon\n@Ann Le,Tue", 'did you mean "Ann Lee"? NURSE takes its'),
        ("b.csv:Nurse,Day off\nZoë,Mon\nAnn Lee,@Tues", "did you mean Tue?"),
        ("b.csv:Nurse,@Day off\nZoë,Mon", 'is missing for "Ann Lee"'),
        ("b.csv:Nurse,Day off\nZoë,Mon\n@Ann Lee,", 'is missing for "Ann Lee"'),
        ("b.csv:Nurse,Day off\nZoë,Mon\nAnn Lee,Mon\n@Zoë,Tue", "twice"),
        ("b.csv:Nurse,Day off\nZoë,Mon\n@,Mon", "lacks a name of NURSE"),
        ("b.csv:@Day off\nMon\nTue", "no column says which row is which"),
        ('b.json:{"day_off": {"Zoë": "Mon",\n"@Anne Lee": "Tue"}}', 'did you mean "Ann Lee"?'),
        ('b.json:{"day_off": {"Zoë": "Mon",\n"@Zoë": "Tue"}}', "twice"),
        ('b.json:{"day_off": ["Mon",\n"@Fri"]}', "DAY has the names: Mon, Tue"),
        ("b.dzn:day_off = [Zoë: Mon,\n@Anne: Tue];", "is not a name of NURSE"),
        ("b.dzn:day_off = [Zoë: Mon,\n@Zoë: Tue];", "twice"),
        ("b.param:letting day_off be [Mon,\n@Tues]", "did you mean Tue?"),
    ],
)
def test_a_name_that_is_misspelt_missing_or_repeated(data, words):
    assert words in refusal(VECTORS, f"a.csv:{STAFF}", data)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("a.csv:Nurse,Day,Cost\nAnn,Mon,1\nAnn,Tue,1\n@Bo,Mon,1", "is missing for Bo, Tue"),
        ("a.csv:Nurse,Day,Cost\nAnn,Mon,1\nAnn,Tue,1\nAnn,@Mon,1", "has Mon twice for Ann"),
        ("cost.csv:,Mon,@Tus\nAnn,1,2", "did you mean Tue?"),
        ("cost.csv:,Mon,Tue\nAnn,1,@2.25", "more than 1 decimal place"),
        ("cost.csv:;Mon;Tue\nAnn;1;@2.500", "thousands separator"),
        ("cost.csv:,Mon,Tue\nAnn,1,@$2", "is not a number"),
        ('a.json:{"cost": {"Ann": [1,\n@2.25]}}', "holds 2.25"),
        ("a.param:letting cost be [Ann: [1,\n@2.25]]", "holds 2.25"),
        ("a.dzn:cost = [| Ann: 1,\n@2.25 |];", "holds 2.25"),
        ('a.json:{"NURSE": ["Bo",\n"@Bo"], "cost": []}', "has Bo twice"),
        ({"cost": {"Ann": [0.1 + 0.2, 1]}}, "holds 0.30000000000000004"),
        ({"cost": {"Ann": [float("inf"), 1]}}, "holds inf"),
    ],
)
def test_a_mistake_in_a_matrix(data, words):
    assert words in refusal(GRID, data)


HOURS = "a.csv:name,hours\nAda,1\nBen,10\nCy,100"
SQUARE = {"M": [[0] * 3] * 3}


@pytest.mark.parametrize(
    "data",
    [
        [HOURS, "b.csv:name,wage\n@Cy,3\nAda,1\nBen,2", SQUARE],
        [HOURS, "b.csv:row,wage,Person\n1,3,@Cy\n2,1,ada\n3,2,Ben", SQUARE],
        [HOURS, "b.csv:name,wage\n@Cy,3\nAda,1\nBenn,2", SQUARE],
        [HOURS, "wage.csv:@Cy,3\nAda,1\nBen,2", SQUARE],
        [HOURS, "wage.csv:@Cy,Ada,Ben\n3,1,2", SQUARE],
        [HOURS, "b.csv:name,@Cy,Ada,Ben\nwage,3,1,2", SQUARE],
        [HOURS, "M.csv:,@Cy,Ada,Ben\nx,0,0,0\ny,0,0,0\nz,0,0,0", {"wage": [1, 2, 3]}],
        ["a.csv:id,hours\n7,1\n8,2\n9,3", "b.csv:wage,id\n3,@9\n1,7\n2,8", SQUARE],
    ],
)
def test_labels_in_another_order_are_refused(data):
    message = refusal(PLAIN, *data)
    assert "in another order" in message and ("Cy" in message or "9 stands" in message)


def test_labels_of_pandas_in_another_order_are_refused():
    pandas = pytest.importorskip("pandas")
    wage = pandas.Series({"Cy": 3, "Ada": 1, "Ben": 2}, name="wage")
    hours, frame = wage.sort_index(), pandas.DataFrame(0, wage.index, wage.index)
    for data in (
        [{"hours": hours, "wage": wage, **SQUARE}],
        [HOURS, wage.reset_index(), SQUARE],
        [{"hours": hours, "wage": hours, "M": frame.sort_index()}],
        [{"hours": [1] * 3, "wage": [1] * 3, "M": [hours, wage, hours]}],
    ):
        assert "Cy" in refusal(PLAIN, *data)


def test_labels_that_agree_or_are_unrelated_are_accepted():
    data = "b.csv:name,boss,wage\nAda,Cy,1\nBen,Ada,2\nCy,Ben,3"
    square = "M.csv:,p,q,r\nx,0,0,0\ny,0,0,0\nz,0,0,0"
    assert read(PLAIN, HOURS, data, square)[0]["wage"] == [1, 2, 3]
