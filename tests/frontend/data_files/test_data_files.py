"""Parameters as MiniZinc data and as CSV."""

import pytest

import eprime
from eprime.reference import Evaluator
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import ModelError
from eprime_frontend.diagnostics import render
from eprime_frontend.model import load_model
from eprime_frontend.source import Source

VECTOR, TABLE = "matrix [int] of int", "matrix [int, int] of int"
ITEMS = f"given size : {VECTOR} given ok : matrix [int] of bool given cap : int"


def read(givens, name, text, reporter=None):
    model = Source("m", f"{givens} such that")
    module = load_model(model, [Source(name, text)], reporter=reporter)
    module.verify()
    return Evaluator(module).lettings


def refusal(givens, name, marked):
    """The one error for a file, which must point at its `@`."""
    text = marked.replace("@", "")
    with pytest.raises(ModelError) as caught:
        read(givens, name, text)
    [error] = caught.value.diagnostics
    *lines, last = marked.partition("@")[0].split("\n")
    assert error.position[:3] == (name, len(lines) + 1, len(last) + 1), error
    return render(error, {})


@pytest.mark.parametrize(
    ("domain", "text", "shown"),
    [
        ("int", "v = -3;", "-3"),
        ("int", "% v = 1;\n/* v = 2; */ v = 0x10", "16"),
        ("int", 'title = "a; b"; colours = {red, green}; rate = 0.5; v = 1200.0;', "1200"),
        ("bool", "v = true;", "True"),
        (VECTOR, "v = [1, -2, 3,];", "[1, -2, 3; int(1..3)]"),
        (VECTOR, "v = [];", "[; int()]"),
        (VECTOR, "v = [0: 5, 6];", "[5, 6; int(0..1)]"),
        (VECTOR, "v = [4: 5, 2: 6];", "[6, 5; int(2,4)]"),
        (VECTOR, "v = {7, 1} union 2..3;", "[1, 2, 3, 7; int(1..4)]"),
        (VECTOR, "n = 1; S = 0..n; v = array1d(S, [8, 9]);", "[8, 9; int(0..1)]"),
        (TABLE, "v = [| 1, 2\n | 3, 4, |];", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        ("int", "v = n * 2 + -7 div 2 + -7 mod 2; n = card(S); S = 1..3 diff {2};", "0"),
        ("int", "a = [5, 6]; v = if a[1] > 5 then 0 elseif true then a[2] ^ 2 else 1 endif", "36"),
        ("int", "int: v = let { int: k = 2; } in sum(i, j in 1..k where i < j)(i + j);", "3"),
        ("int", "bad = f(1 / 0, <>, [x.y]); huge = [i | i in 1..10^12]; v = ceil(1.5);", "2"),
        (VECTOR, "C = {red, green}; v = [green, red] ++ [card(C) + 1];", "[2, 1, 3; int(1..3)]"),
        (VECTOR, "C = {red, green}; v = [green: 5, red: 6];", "[6, 5; int(1..2)]"),
        (VECTOR, "v = [i: i * i | i in {2, 3}];", "[4, 9; int(2..3)]"),
        (VECTOR, "v = array1d(ONLY_IN_THE_MODEL, [4, 5]);", "[4, 5; int(1..2)]"),
        (VECTOR, "v = {i mod 2 | i in index_set([7, 8, 9])};", "[0, 1; int(1..2)]"),
        (TABLE, "v = [| 3: 0: | 7: 1, 2 |];", "[[2, 1; int(0,3)]; int(7)]"),
        (TABLE, "v = [(1, 5): 8, (2, 5): 9];", "[[8; int(5)], [9; int(5)]; int(1..2)]"),
        (
            "matrix [int, int, int] of int",
            "v = [| |1|2|, |3|4||];",
            "[[[1; int(1)], [2; int(1)]; int(1..2)], [[3; int(1)], [4; int(1)]; int(1..2)]; "
            "int(1..2)]",
        ),
        (TABLE, "v = [| |];", "[; int()]"),
        (TABLE, "v = array2d(0..1, 5..5, [1, 2]);", "[[1; int(5)], [2; int(5)]; int(0..1)]"),
        (TABLE, "v = [{}, 4..5];", "[[; int()], [4, 5; int(1..2)]; int(1..2)]"),
    ],
)
def test_minizinc_data(domain, text, shown):
    assert repr(read(f"given v : {domain}", "d.dzn", text)["v"]) == shown


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("v = [1]\n@w = 2;", "ends with a semicolon"),
        ("v = [1, 2 @3];", "expected ',' or ']'"),
        ("v = [1 @div 0];", "undefined"),
        ("v = [@red];", "declare an enum"),
        ("u = 1\n@v = [1];", "ends with a semicolon"),
        ("v = [k]; k = @v[1];", "defined by itself"),
        ("v = [1 @+ k];", "k has no value in this file"),
        ("v = [[4, 5]@[3]];", "outside the array"),
        ("v = @[i | i in 1..10^12];", "more than 5,000,000"),
        ("v = @[1.5];", "holds 1.5"),
        ("v = [| 1, 2 | @3 |];", "this row has 1 items, but the first has 2"),
        ("v = @array1d(1..3, [1, 2]);", "call for 3 items, not 2"),
        ("v = @1..10000000000;", "more than 5,000,000 members"),
        ("v = [1]; @v = [2];", "second value"),
        ("letting @v = [1]", "name the file .param"),
        ("v = [1]; @/* open", "never closed"),
    ],
)
def test_a_mistake_in_minizinc_data(text, words):
    assert words in refusal(f"given v : {VECTOR}", "d.dzn", text)


@pytest.mark.parametrize(
    "text",
    [
        "size,ok,cap\n1200,true,9\n-3,false,\n",
        "cap;ok;size\n9;TRUE;1200,0\n9;FALSE;-3,0",
        'sep=;\n"size";"ok";"cap"\n"1200";1;9\n"-3";0;\n',
        "Size \t OK\tCAP\n 1200 \t yes\t9\n-3\tno\n",
        "Items, 2024;;\nDate;2024-01-02;\n;;\nsize;ok;cap;;\n\n1200;true;9\n;;\n-3;false\n;;\n",
        ',name,size,ok,cap,2024\n0,"a, b;\nc",1200.0,True,9,x\n1,d,-3.0,False,,y\n',
        "cap,9\n\nsize,ok\n1.200000e+03,1\n-3,0\n",
        "name,value\ncap,9\nsize,1200,-3\nok,true,false\n",
        "cap,size[1],size[2],ok[2],ok[1]\n9,1200,-3,false,true\n",
    ],
)
def test_a_table_as_spreadsheets_save_it(text):
    lettings = read(ITEMS, "d.csv", text)
    shown = repr((lettings["size"].tolist(), lettings["ok"].tolist(), lettings["cap"]))
    assert shown == "([1200, -3], [True, False], 9)"


def test_an_unused_column_is_a_warning():
    reporter = Reporter()
    read(f"given size : {VECTOR}", "d.csv", "size,note\n1,old\n", reporter)
    assert list(map(str, reporter.warnings)) == ["d.csv:1:6: the model has no 'given note'"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("1,2\n3,4\n", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        ("Costs, in euros\n\n;1;2;\n;3;4;\n", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        ("to,a,b\na,1,2\nb,3,4\n", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        (",0,1\n0,1,2\n1,3,4\n", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        (",a,b\n0,1,2\n1,3,4\n", "[[1, 2; int(1..2)], [3, 4; int(1..2)]; int(1..2)]"),
        (",5,6\n2,1,2\n4,3,4\n", "[[1, 2; int(5..6)], [3, 4; int(5..6)]; int(2,4)]"),
        ("1\n2,3\n", "[[1; int(1)], [2, 3; int(1..2)]; int(1..2)]"),
        ('"M[0,7]","M[1,7]"\n1,2\n', "[[1; int(7)], [2; int(7)]; int(0..1)]"),
    ],
)
def test_a_file_that_is_one_matrix(text, shown):
    assert repr(read(f"given M : {TABLE}", "any.csv", text)["M"]) == shown


@pytest.mark.parametrize(
    ("givens", "text", "words"),
    [
        (ITEMS, "size,ok,cap\n@,1,9\n2,0,\n", "a value of size is missing"),
        (ITEMS, 'size,ok,cap\n@"1,200",1,9\n', "thousands separator"),
        (ITEMS, "size;ok;cap\n@1.000;1;9\n", "thousands separator"),
        (ITEMS, "size,ok,cap\n1,200,1,@9\n", "this row has 4 cells, but the header has 3"),
        (ITEMS, "size,ok,cap\n@1.23457E+11,1,9\n", "may have lost digits"),
        (ITEMS, "size,ok,cap\n@2.5,1,9\n", "is not a whole number"),
        (ITEMS, "size,ok,cap\n@(14),1,9\n", "negative number as -14"),
        (ITEMS, "size,ok,cap\n@#DIV/0!,1,9\n", "a missing value or an error"),
        (ITEMS, "size,ok,cap\n1,@2,9\n", "is not a Boolean"),
        (ITEMS, "size,ok,cap\n1,1,9\n1,1,@8\n", "cap is a single value"),
        (ITEMS, "n,size,ok,cap\na,1,1,9\n@Total,1,1,9\n", "row of totals"),
        (ITEMS, 'size,ok,cap\n@1,1,"9\n2,0,\n', "never closed"),
        (ITEMS, "@weight,fine\n1,1\n", "the model asks for size, ok, cap"),
        (ITEMS, "@\n\n", "is empty"),
        (f"given v : {VECTOR}", "v\n@kg\n3\n", "is not a whole number"),
        (f"given v : {VECTOR}", "@NaN\n3\n", "a missing value"),
        (f"given v : {VECTOR}", "@1,2\n3,4\n", "one row or one column"),
        (f"given v : {VECTOR}", "@v[1]\n", "need one row of values"),
        (f"given M : {TABLE}", "@1 2\n3 4\n", "separate the values by commas"),
        (f"given M : {TABLE}", ",9,@3\n1,0,4\n7,4,0\n", "an empty first cell"),
        (f"given M : {TABLE}", "to,@b,a\na,1,2\nb,3,4\n", "in another order"),
        ("given M : matrix [int, int, int] of int", "@1,2\n", "JSON can hold any"),
    ],
)
def test_a_mistake_in_a_csv_file(givens, text, words):
    assert words in refusal(givens, "d.csv", text)


def test_several_files_from_the_command_line(run_eprime, tmp_path):
    (tmp_path / "M.EPRIME").write_text(
        f"given n : int given a, b : {VECTOR} find x : int(0..99) such that x = n + a[2] * b[1]"
    )
    (tmp_path / "A.CSV").write_bytes("1\r\n2\r\n".encode("utf-16"))
    (tmp_path / "rest.csv").write_bytes("10;20".encode("utf-8-sig"))
    (tmp_path / "n.DZN").write_text("n = 3;")
    files = ["M.EPRIME", "rest.csv", "A.CSV", "n.DZN"]
    run = run_eprime(*files, "-sat", "-run-solver", "-solutions-to-stdout")
    assert (run.status, "letting x be 23" in run.out) == (0, True)


def test_the_indices_of_minizinc_data_are_not_replaced_in_silence(tmp_path):
    (tmp_path / "d.dzn").write_text("v = array1d(0..1, [4, 5]);")
    model = "given v : matrix [int(1..2)] of int find x : {v[1]}"
    result = eprime.solve(model, tmp_path / "d.dzn", flags="-sat")
    assert result["x"] == 4
    assert "in place of int(0..1)" in result.warnings[0].message


@pytest.mark.parametrize("name", ["found.csv", "found.json"])
def test_a_written_solution_reads_back(name, run_eprime, tmp_path):
    finds = """find b : bool find M : matrix [int(0, 5), bool] of int(-1..1)
        find none : matrix [int()] of bool such that"""
    (tmp_path / "m.eprime").write_text(f"{finds} b, M[5, false] = -1, M[0, true] = 1")
    (tmp_path / "other.eprime").write_text(f"{finds} M[5, false] != -1")
    assert run_eprime("m.eprime", "-sat", "-run-solver", "-out-solution", name).status == 0
    assert run_eprime("m.eprime", "--check-solution", name).status == 0
    assert "it has 1 fault" in run_eprime("other.eprime", "--check-solution", name).out
