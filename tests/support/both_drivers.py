"""Runs passes in this process, under eprime's driver or xDSL's walker, and compares the IR."""

import io
import re
from collections import Counter

import pytest
from xdsl.pattern_rewriter import GreedyRewritePatternApplier, PatternRewriteWalker
from xdsl.utils.arg_spec import parse_pipeline

from eprime.compile.ir_text import parse_ir, print_ir, verify_ir
from eprime.compile.registry import Registry
from eprime_dialects import unrolled
from eprime_dialects.support.context import CompileContext, reporting_to
from eprime_frontend.model import load_model
from eprime_frontend.source import source_from_text
from eprime_passes.rewriting import expression_patterns, flat_patterns, model_patterns
from eprime_passes.rewriting.global_constraints import Signatures


def load(text):
    """IR, or a model without parameters, as a module."""
    source = source_from_text(text, "input")
    is_ir = re.search(r"\b(eprime|unrolled|flat|sat)\.[a-z]", text)
    return parse_ir(source, Registry()) if is_ir else load_model(source, constraints=Signatures())


def text_of(module):
    print_ir(module, output := io.StringIO())
    return output.getvalue()


def walker(recursive):
    """`apply_patterns` by xDSL's walker. It checks that its listener hears of every change."""

    def drive(ctx, module, patterns, ops=None):
        present = set(module.body.block.ops)
        applier = GreedyRewritePatternApplier(list(patterns), dce_enabled=False)
        walk = PatternRewriteWalker(applier, apply_recursively=recursive)
        walk.listener.operation_insertion_handler.append(present.add)
        walk.listener.operation_removal_handler.append(present.discard)
        changed = walk.rewrite_module(module)
        unheard = present ^ set(module.body.block.ops)
        assert not unheard, f"not through the rewriter: {sorted({op.name for op in unheard})}"
        return changed

    return drive


def run(module, pipeline, plugins=()):
    """Apply a pipeline in place. Returns how often each rule fired."""
    registry = Registry([str(path) for path in plugins])
    ctx = CompileContext(extensions=registry)
    for spec in parse_pipeline(pipeline):
        with reporting_to(ctx.reporter):
            registry.make_pass(spec).apply(ctx, module)
        verify_ir(module, spec.name)
    return ctx.reporter.fired


def structure(module):
    """The statements of `unrolled` IR as trees, whatever the order of ops and of sums' terms."""
    numbers, trees, statements = Counter(), {}, Counter()
    for op in module.body.block.ops:
        args, data = [trees[arg] for arg in op.args], op.data
        if isinstance(op, unrolled.VarOp):
            numbers[data] += 1
            data = (*data, numbers[data])
        elif isinstance(op, unrolled.SumOp | unrolled.CompareOp):
            signs = (1, -1) if data[1] in ("eq", "ne") else (1,)
            args, data = min(
                (
                    sorted(zip(args, [s * c for c in data[0]], strict=True)),
                    (*data[1:-1], s * data[-1]),
                )
                for s in signs
            )
        elif op.name.partition(".")[2] in _UNORDERED:
            args.sort()
        tree = f"{op.name}{args}{data}".replace("\\", "").replace("'", "").replace('"', "")
        if op.results:
            trees[op.value] = tree + (str(op.value.domain) if not op.args else "")
        else:
            statements[tree] += 1
    return statements


_UNORDERED = ("and", "or", "iff", "product", "min", "max", "count", "alldiff", "alldiff_except")


def same_under_both_drivers(text, pipeline, before="", plugins=()):
    """Check that a plug-in's pass gives the same IR under both drivers, after those of `before`.

    Returns how often each rule fired under ours.
    """
    module = load(text)
    run(module, before)
    fired = run(module, pipeline, plugins)
    for recursive in (True, False):
        walked = load(text)
        run(walked, before)
        with pytest.MonkeyPatch.context() as patch:
            for user in (expression_patterns, flat_patterns, model_patterns):
                patch.setattr(user, "apply_patterns", walker(recursive))
            run(walked, pipeline, plugins)
        assert text_of(walked) == text_of(module)
    return fired
