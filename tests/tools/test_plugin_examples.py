"""The example passes in examples/plugin, and the public modules that they are written with."""

import ast
import importlib
import re
import runpy
import shutil
from pathlib import Path

import pytest
from support.both_drivers import load, run, same_under_both_drivers, structure, text_of
from xdsl.pattern_rewriter import PatternRewriteWalker

from eprime.problem_class import ModelPattern, Operator, apply_model_rewrites, model
from eprime.reformulation import BOOL, Domain, adding_to, constraints_of, unrolled
from eprime_dialects.support.context import CompileContext
from eprime_passes.rewriting.global_constraints import global_names, is_built_in

pytestmark = pytest.mark.installed

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples" / "plugin"
DOCS = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").rglob("*.md"))
SEATS = """find s : matrix indexed by [int(1..4)] of int(1..4) find t, u : int(-1..2) find b : bool
such that allDiff(s), b <-> s[1] < s[2], (sum i : int(1..2) . s[i] = 4) >= 1, |t| < s[3],
t * u = 0, b \\/ allDiff([s[1] % 3, s[2] % 3, s[4] % 3])"""
PASSES = {
    "zero_product.py": ("eprime-unroll", "SplitZeroProduct"),
    "dual_model.py": ("eprime-unroll", "AddDual"),
    "count_to_exists.py": ("", "CountToExists"),
    "split_reified.py": ("eprime-unroll,unrolled-flatten", "SplitReified"),
    "abs_as_max.pdl": ("eprime-unroll", "AbsAsMax"),
}


def pass_name(file):
    return file.partition(".")[0].replace("_", "-")


def solutions(run_eprime, *words):
    Path("m.eprime").write_text(SEATS)
    finished = run_eprime(
        "m.eprime", "-S0", "-run-solver", "-all-solutions", "-solutions-to-stdout", *words
    )
    assert finished.status == 0, finished.err
    assert "WARNING" not in finished.err
    blocks = finished.out.split("----------")[:-1]
    return sorted(re.findall(r"letting .*", block) for block in blocks), finished.err


@pytest.mark.parametrize(
    "backend", ["-sat", pytest.param("-minion", marks=pytest.mark.needs("minion"))]
)
def test_the_examples_fire_and_keep_the_solutions(run_eprime, backend):
    words = []
    for file in PASSES:
        words += ["--plugin", EXAMPLES / file, "--add-pass", pass_name(file)]
    expected, _ = solutions(run_eprime, backend, "-O0")
    found, statistics = solutions(run_eprime, backend, "-O0", "--stats", *words)
    assert found == expected != []
    assert [rule for _, rule in PASSES.values() if f"{rule} fired" not in statistics] == []


@pytest.mark.parametrize("file", PASSES)
def test_an_example_gives_the_same_under_xdsl_s_walker(file):
    before, rule = PASSES[file]
    fired = same_under_both_drivers(SEATS, pass_name(file), before, plugins=[EXAMPLES / file])
    assert fired[rule] >= 1


def test_the_tutorial_s_pattern_needs_nothing_but_the_walker():
    module = load("find x, y : int(0..3) such that x * y = 0")
    run(module, "eprime-unroll")
    pattern = runpy.run_path(EXAMPLES / "zero_product.py")["SplitZeroProduct"]()
    assert PatternRewriteWalker(pattern).rewrite_module(module)
    module.verify()
    assert [type(op) for op in constraints_of(module)] == [unrolled.OrOp]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.p[yd]*")), ids=lambda path: path.name)
def test_an_example_is_short_and_imports_only_documented_names(path):
    text = path.read_text(encoding="utf-8")
    assert len(text.splitlines()) <= (150 if "eprime.backend" in text else 60)
    for node in ast.walk(ast.parse(text if path.suffix == ".py" else "")):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("eprime") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("eprime"):
            assert f"`{node.module}`" in DOCS
            for alias in node.names:
                assert alias.name in importlib.import_module(node.module).__all__
                assert re.search(rf"`[^`\n]*\b{alias.name}\b", DOCS), alias.name


@pytest.mark.parametrize("name", ["rewriting", "reformulation", "problem_class", "flat"])
def test_every_public_name_is_documented(name):
    public = importlib.import_module(f"eprime.{name}").__all__
    assert [each for each in public if not re.search(rf"`(with )?{each}\b", DOCS)] == []


def test_require_under_a_connective_is_warned_about(run_opt):
    careless = (EXAMPLES / "dual_model.py").read_text().replace(" or not is_top_level(op)", "")
    Path("careless.py").write_text(careless)
    Path("m.eprime").write_text(SEATS)
    finished = run_opt("m.eprime", "--plugin", "careless.py", "-p", "eprime-unroll,dual-model")
    assert re.search(r"m.eprime:3:\d+: AddDual calls require .* under a connective", finished.err)
    assert finished.err.count("WARNING") == 1
    Path("careless.py").write_text(careless.replace("build.require", "build.define"))
    assert not run_opt("m.eprime", "--plugin", "careless.py", "-p", "eprime-unroll,dual-model").err


@pytest.mark.parametrize("backend", ["-minion", "-gecode", "-smt"])
def test_any_label_can_go_to_a_solver(run_eprime, backend):

    if not shutil.which({"-minion": "minion", "-gecode": "fzn-gecode", "-smt": "z3"}[backend]):
        pytest.skip("the solver is not installed")
    labels = '["s[1]", "b", "b", "2 + é!"][value - 1]'
    text = (EXAMPLES / "dual_model.py").read_text()
    Path("odd.py").write_text(re.sub(r'f"dual.*"', labels, text))
    words = ("--plugin", "odd.py", "--add-pass", "dual-model")
    assert solutions(run_eprime, backend, *words)[0] == solutions(run_eprime, "-sat")[0]


def test_the_builder_makes_every_global_from_plain_lists():
    module = load("find a, b, c, d : int(1..3)")
    run(module, "eprime-unroll")
    a, b, c, d = [op.value for op in module.ops if isinstance(op, unrolled.VarOp)]
    two = Domain.interval(1, 2)
    arguments = {
        "alldiff": ([a, b, c], None),
        "alldiff_except": ([a, b, c], 1),
        "atleast": ([a, b, c], [2], [1]),
        "atmost": ([a, b, c], [1], [2]),
        "bin_packing": ([a, b], [c, d], [1, 2], 1),
        "circuit": ([a, b, c], 1),
        "cumulative": ([a, b], [2, 2], [1, 2], d),
        "diffn": ([a, b], [c, d], [1, 2], [2, 1]),
        "disjunctive": ([a, b, c], [1, 1, 2]),
        "gcc": ([a, b, c], [1], [d]),
        "inverse": ([a, b], two, [c, d], two),
        "lex": ([a, b], [c, d], True),
        "nvalue": (d, [a, b, c]),
        "regular": ([a, b, c], 1, [[1, 2, 0], [2, 0, 1]], 1, [2]),
        "short_table": ([a, b], [[[1, 2]], [[2, 3]]]),
        "subcircuit": ([a, b, c], 1),
        "table": ([a, b], [[1, 2], [2, 3]]),
    }
    assert set(arguments) == set(filter(is_built_in, global_names()))
    for name, given in arguments.items():
        before = structure(module)
        with adding_to(module) as build:
            flag = build.variable(BOOL, name)
            build.require(build.iff(flag, build.constraint(name, *given)))
        assert structure(load(text_of(module))) != before, name
    module.verify()


def test_a_class_rule_can_make_a_quantifier(run_opt):
    class BoundEachItem(ModelPattern[model.ApplyOp]):
        def rewrite(self, op, build):
            if op.function.data != Operator.LE:
                return None
            greatest, bound = op.arguments
            [items] = greatest.op.arguments
            each = build.comprehension(
                "i",
                build.apply(Operator.INDEX_OF, items),
                lambda i: build.apply(Operator.LE, build.index(items, i), bound),
            )
            return build.apply(
                Operator.AND, build.apply(Operator.FORALL, each), distinct(build, items)
            )

    def distinct(build, items):
        return build.call("allDiff", build.matrix([build.index(items, 1), 0]))

    head = "find x : matrix indexed by [int(1..3)] of int(0..5) such that "
    module, expected = (
        load(head + "max(x) <= 3"),
        load(head + "forAll i : int(1..3) . x[i] <= 3, x[1] != 0"),
    )
    assert apply_model_rewrites(CompileContext(), module, [BoundEachItem()])
    assert "function=max" not in text_of(module)
    for each in (module, expected):
        run(each, "eprime-unroll,unrolled-simplify")
    assert structure(module) == structure(expected)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (
            '"unrolled.abs"',
            '"unrolled.absolute"',
            "bad.pdl:5:3: there is no op named unrolled.absolute",
        ),
        ('"constant" =', '"offset" =', "unrolled.sum has no field offset"),
        (', "constant" = %zero', "", "invalid unrolled.sum: it needs constant"),
        ("<[-1]>", "<[-1, 2]>", "one coefficient per term"),
        ("%x = pdl.operand", "%x = pdl.operand\n%rest = pdl.operands", "bad.pdl:"),
        ("pdl.replace", "pdl.replase", "bad.pdl:12:"),
    ],
)
def test_faulty_pdl_is_refused_with_its_place(run_opt, old, new, complaint):
    Path("bad.pdl").write_text((EXAMPLES / "abs_as_max.pdl").read_text().replace(old, new))
    Path("m.eprime").write_text(SEATS)
    finished = run_opt("m.eprime", "--plugin", "bad.pdl", "-p", "eprime-unroll,bad")
    assert finished.status == 1
    assert complaint in finished.err
    assert "Internal" not in finished.err
