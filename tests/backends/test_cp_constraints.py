"""Each flat op, in each mode, on each constraint solver, against brute force."""

import io

import pytest
from support.flat_cases import Model, RandomModel, brute_force, every_backend, solve, supported
from xdsl.context import Context

from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.errors import UnsupportedError
from eprime_solvers.flatzinc.backend import ChuffedBackend, FlatZincBackend, GecodeBackend
from eprime_solvers.minion.backend import MinionBackend


def check(backend, module, folder):
    module.verify()
    backend.emit(Context(), module, output := io.StringIO())
    answers, outcome = solve(backend, module, folder)
    expected = sorted({cells for cells, _ in brute_force(module)})
    text = output.getvalue()
    assert sorted(tuple(answer.cells) for answer in answers) == expected, text
    assert outcome.complete
    return text


def telling_model(backend, name, mode, far=()):
    """A model with one such op that has both solutions and assignments that are none."""
    for attempt in range(1000):
        natural = backend.capabilities.division == "natural"
        model = RandomModel(f"{name} {mode} {attempt}", natural, far)
        model.constrain(name, mode)
        module = model.find()
        if 1 < len(list(brute_force(module))) < model.assignments():
            return module
    raise AssertionError("the generator never gives such a model")


@every_backend
def test_each_op_in_each_mode(backend, tmp_path):
    for name, mode in supported(backend.capabilities):
        check(backend, telling_model(backend, name, mode), tmp_path)


@pytest.mark.parametrize(
    "backend",
    [
        pytest.param(MinionBackend(), marks=pytest.mark.needs("minion")),
        pytest.param(ChuffedBackend(), marks=pytest.mark.needs("fzn-chuffed")),
        pytest.param(GecodeBackend(), marks=pytest.mark.needs("fzn-gecode")),
    ],
    ids=["minion", "chuffed", "gecode"],
)
def test_each_op_on_wide_domains(backend, tmp_path):
    for name, mode in supported(backend.capabilities):
        if name not in ("or", "and", "iff"):
            check(backend, telling_model(backend, name, mode, (20_000, -21_000)), tmp_path)


@every_backend
def test_no_variables(backend, tmp_path):
    model = Model()
    check(backend, model.find(model.const(7)), tmp_path)
    model.add("or", (), "holds")
    check(backend, model.module, tmp_path)


@every_backend
def test_awkward_names(backend, tmp_path):
    model = Model()
    labels = ["var", "show", "aux0", "x1", "M_00001", "M[1]", "M[-1,true]", "input_order", "é", "è"]
    labels += ["X_INTRODUCED_0_", "b_BOOL", "output_var", "smallest", "AUX", "_x", "var_"]
    variables = [model.var([2, 3], label) for label in labels[:3]]
    variables += [model.var([place, 30], label) for place, label in enumerate(labels[3:])]
    flag = model.var(BOOL, "b")
    model.add("linear", (*variables[3:], flag), (1,) * 15, "le", 91, "holds")
    model.add("linear", (model.view(variables[0], [2]), variables[1]), (1, 1), "eq", 3, "holds")
    answers, _ = solve(backend, model.find(), tmp_path)
    assert sorted(answer.cells for answer in answers) == [
        [same, same, third, *range(14), 0] for same in (2, 3) for third in (2, 3)
    ]


def nested_model(seed, depth):
    """A random tree of connectives, whose inner nodes are auxiliary Booleans."""
    model = RandomModel(seed)

    def node(levels):
        control = model.var(BOOL, "")
        model.variables.pop()  # so that nothing else uses it
        mode = model.random.choice(("implies", "iff"))
        if levels:
            name = model.random.choice(("or", "and"))
            args, data = [node(levels - 1), node(levels - 1)], []
        else:
            name = model.random.choice(("linear", "table", "lex", "alldiff"))
            args, *data = model.operands(name)
        model.add(name, [*args, control], *data, mode)
        return model.view(control) if model.random.random() < 0.2 else control

    model.add("or", [node(depth), model.literal()], "holds")
    return model.find()


@pytest.mark.needs("minion")
@pytest.mark.parametrize("seed", range(12))
def test_minion_nesting(seed, tmp_path):
    check(MinionBackend(), nested_model(seed, 1), tmp_path)


@pytest.mark.needs("minion")
@pytest.mark.parametrize(("mode", "count"), [("implies", 2), ("iff", 1)])
def test_minion_nests_a_choice_between_two_conjunctions(mode, count, tmp_path):
    model = Model()
    x, y, choice = model.var(range(5)), model.var([0, 1, 3, 4]), model.var(BOOL, "")
    otherwise = model.view(choice)
    for relation, bound in [("le", 2), ("ne", 1)][:count]:
        model.add("linear", (x, y, choice), (1, 1), relation, bound, mode)
    model.add("linear", (x, y, otherwise), (1, -1), "eq", 1, "implies")
    model.add("or", (model.view(x, [2, 4]), otherwise), "implies")
    assert "BOOL" not in check(MinionBackend(), model.find(), tmp_path)


@pytest.mark.needs("minion")
def test_minion_nests_no_deeper_than_the_stack_allows(tmp_path):
    model = Model()
    x = model.var(range(5))
    inner = model.view(x, [3])
    for level in range(3000):
        control = model.var(BOOL, "")
        other = model.view(x, range(4) if level % 2 else [1])
        model.add("and" if level % 2 else "or", (inner, other, control), "iff")
        inner = control
    model.add("or", (inner,), "holds")
    answers, _ = solve(MinionBackend(), model.find(), tmp_path)
    assert sorted(answer.cells for answer in answers) == [[1], [3]]


@pytest.mark.needs("minion")
def test_minion_keeps_controls_that_form_a_cycle(tmp_path):
    model = Model()
    x, a, b = model.var(range(3)), model.var(BOOL, ""), model.var(BOOL, "")
    model.add("or", (a, model.view(x, [0]), b), "iff")
    model.add("and", (b, model.view(x, [0, 1]), a), "iff")
    check(MinionBackend(), model.find(), tmp_path)


@pytest.mark.needs("minion")
def test_minion_divides_when_the_bounds_multiply_past_32_bits(tmp_path):
    model = Model()
    divisor, quotient = model.var(Domain.interval(1, 100_000)), model.var(range(100_001))
    model.add("div", (model.const(900_000_000), divisor, quotient))
    model.add("or", (model.view(divisor, [70_001]),), "holds")
    answers, _ = solve(MinionBackend(), model.find(), tmp_path)
    assert [answer.cells for answer in answers] == [[70_001, 12_856]]


@pytest.mark.needs("minion")
def test_minion_multiplies_when_only_the_result_is_in_range(tmp_path):
    model = Model()
    x, y = model.var([-70_000, 2, 7, 50_000]), model.var([-5, 7, 50_000, 175_000])
    model.add("mul", (x, y, model.const(350_000)))
    check(MinionBackend(), model.find(), tmp_path)


@pytest.mark.needs("minion")
def test_minion_table_with_values_far_apart(tmp_path):
    model = Model()
    rows = Rows([(1, 2), (400_000_000, 1), (2, -400_000_000), (2, 1)])
    model.add("table", (model.var([1, 2]), model.var([1, 2])), rows, "holds")
    check(MinionBackend(), model.find(), tmp_path)


@pytest.mark.needs("fzn-gecode")
def test_gecode_table_over_equal_variables(tmp_path):
    model = Model()
    x, y, z = model.var(range(-2, 3)), model.var(range(-2, 3)), model.var([-2, -1, 2])
    rows = [(1, 0, 1), (-2, -1, 0), (-1, -2, -1), (-2, -1, 0), (1, 0, 1), (-1, -1, 2)]
    rows += [(0, 1, 1), (2, 2, 0), (2, -2, -2), (-1, -2, -2), (2, 0, 2), (1, -1, -1)]
    model.add("linear", (x, y), (1, -1), "eq", 0, "holds")
    model.add("table", (x, y, z), Rows(rows), "holds")
    check(GecodeBackend(), model.find(), tmp_path)


@every_backend
def test_a_remainder_is_never_its_divisor(backend, tmp_path):
    model = Model()
    x = model.var([1, 3, 4])
    model.add("mod" if "mod" in backend.capabilities.native else "div", (model.const(9), x, x))
    check(backend, model.find(), tmp_path)


@pytest.mark.needs("fzn-chuffed")
@pytest.mark.parametrize("make", [ChuffedBackend, FlatZincBackend])
def test_chuffed_lookup_with_no_possible_entry(make, tmp_path):
    model = Model()
    model.add("lookup", (model.var([1, 3]), model.var([-3, -2, 3, 4])), 1, (0, -3, 0))
    check(make(), model.find(), tmp_path)


def test_signed_division_never_reaches_a_solver_that_truncates(tmp_path):
    model = Model()
    model.add("div", (model.var([-7, 7]), model.const(2), model.var(range(-4, 4))))
    with pytest.raises(UnsupportedError, match=r"has no flat\.div"):
        solve(GecodeBackend(), model.find(), tmp_path)
    assert not list(tmp_path.iterdir())
