"""Uses are counted at once and listed on demand, whichever way the IR is changed."""

import random
from collections import Counter

import pytest
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.rewriter import Rewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.semantics.scalars import BOOL_TYPE
from eprime_dialects.support.blocks import Inserter, ops_of, remove, users_of


def check(value, ops):
    expected = Counter((op, at) for op in ops for at, arg in enumerate(op.args) if arg is value)
    assert value.use_count == expected.total()
    assert value.has_one_use() == (expected.total() == 1)
    assert Counter(users_of(value)) == Counter(op for op, _ in expected)
    assert Counter((use.operation, use.index) for use in value.uses) == expected


@pytest.mark.parametrize("seed", range(40))
def test_our_edits_and_xdsl_s_agree_on_the_uses(seed):
    rng = random.Random(seed)
    module = ModuleOp([])
    out, elsewhere = Inserter(module.body.block), Inserter(Block())
    variables = [out.emit(unrolled.VarOp, (), ("",), BOOL).value for _ in range(3)]
    outside = []
    for _ in range(80):
        ops = ops_of(module)
        values = [op.value for op in ops]
        args, op = rng.choices(values[-6:], k=rng.randint(1, 3)), rng.choice(ops)
        is_idle = op.args and not op.value.use_count
        match rng.randrange(12):
            case 0:
                module.body.block.add_op(unrolled.OrOp.make(args, type=BOOL_TYPE))
            case 1 if is_idle:
                remove(op)
            case 2 if is_idle:
                Rewriter.erase_op(op)
            case 3 if is_idle:
                op.detach()
                outside.append(op)
            case 4 if op.args:
                op.operands[rng.randrange(len(op.args))] = rng.choice(variables)
            case 5 if op.args:
                op.operands = rng.choices(variables, k=2)
            case 6 if op.args:
                op.value.replace_all_uses_with(rng.choice(variables))
            case 7:
                outside.append(elsewhere.emit(unrolled.OrOp, args, (), BOOL))
            case 8:
                check(op.value, ops + outside)
            case _:
                out.emit(unrolled.AndOp, args, (), BOOL)
    for op in ops_of(module):
        check(op.value, ops_of(module) + outside)


def test_xdsl_refuses_to_erase_an_op_whose_uses_were_never_listed():
    out = Inserter(ModuleOp([]).body.block)
    variable = out.emit(unrolled.VarOp, (), ("",), BOOL)
    out.emit(unrolled.NotOp, (variable.value,), (), BOOL)
    with pytest.raises(Exception, match="still has uses"):
        Rewriter.erase_op(variable)
