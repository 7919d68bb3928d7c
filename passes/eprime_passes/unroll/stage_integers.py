"""Staging integer expressions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod

from eprime_dialects import eprime
from eprime_dialects.base import Op
from eprime_dialects.eprime import kind_of
from eprime_dialects.scalars import Value
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN, Code, combine, literal, texts
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.stage_base import StagerBase, function_of

_LONGEST_CHAIN = 12
"""Python's compiler recurses on `a + b + ...`, so a longer sum is written as a list."""
ONE = literal(1)


def _corners(function: Callable[[int, int], int], left: Code, right: Code) -> tuple[int, int]:
    values = [function(a, b) for a in (left.lo, left.hi) for b in (right.lo, right.hi)]
    return min(values), max(values)


def _times(left: Code, right: Code) -> Code:
    """A product of coefficients, which may pass 64 bits."""
    if left.known is not None and right.known is not None:
        return literal(left.known * right.known)
    if left.known == 1 or right.known == 1:
        return right if left.known == 1 else left
    return combine(f"({left.text} * {right.text})", [left, right])


class IntegerStager(StagerBase):
    def exact(self, op: Op, text: str, parts: Sequence[Code], lo: int, hi: int) -> Code:
        """Arithmetic on constants, checked for overflow unless its bounds rule that out."""
        if lo < INT64_MIN or hi > INT64_MAX:
            checked = f"checked({text}, {self.where(op)})"
            return combine(checked, parts, risky=True, lo=max(lo, INT64_MIN), hi=min(hi, INT64_MAX))
        code = combine(text, parts, lo=lo, hi=hi)
        is_certain = lo == hi and not (code.partial or code.guarded or code.risky)
        return literal(lo) if is_certain else code

    def pairs(self, value: Value, coeff: Code) -> list[Code]:
        """Items of a Python list of (coefficient, term) pairs that add up to `coeff * value`.

        A comparison takes such a list directly, so the sums inside it are never built.
        """
        function, args = function_of(value), value.op.args
        if self.is_decisive(value):
            if function in ("+", "toInt") and (coeff.known is not None or function == "toInt"):
                return [item for arg in args for item in self.pairs(arg, coeff)]
            if function == "neg":
                return self.pairs(args[0], _times(literal(-1), coeff))
            unknown = [arg for arg in args if self.is_decisive(arg)] if function == "*" else ()
            if len(unknown) == 1:
                factors = [self.integer(arg) for arg in args if arg is not unknown[0]]
                if len(factors) <= _LONGEST_CHAIN:
                    for factor in factors:
                        coeff = _times(coeff, factor)
                    return self.pairs(unknown[0], coeff)
            if function == "sum" and coeff.known is not None:
                return [self._summed_pairs(args[0], coeff)]
        term = self.code(value)
        if coeff.known is None and term.depth > 1 and not (term.partial or term.guarded):
            # A term that is multiplied by 0 is not built.
            name = self.program.fresh("c")
            return [combine(f"(({name} := {coeff.text}), {name} and {term.text})", [coeff, term])]
        return [combine(f"({coeff.text}, {term.text})", [coeff, term])]

    def _summed_pairs(self, vector: Value, coeff: Code) -> Code:
        op = vector.op
        if not isinstance(op, eprime.ComprehensionOp) or op.args:
            code = self.code(vector)
            return combine(f"*scaled({coeff.text}, {code.text})", [code])
        nest = Nest()
        items = self.pairs(self.extend(nest, op), coeff)
        body = [
            f"yield from {item.text[1:]}" if item.text[0] == "*" else f"yield {item.text}"
            for item in items
        ]
        code = self.generator(nest, body, items, stored=True)
        return code._replace(text="*" + code.text)

    def generator(
        self, nest: Nest, body: Sequence[str], parts: Sequence[Code], stored: bool
    ) -> Code:
        """A call of a Python generator that runs this body in this nest."""
        code = nest.around(parts)
        lines = nest.lines(self.program, body)
        if stored and (steps := nest.certain_steps()) > 1000:
            lines.insert(0, f"expect_items({steps}, {nest.loops[0].where})")
        return code._replace(text=self.program.function(code.free, lines))

    def arithmetic(self, op: eprime.ApplyOp) -> Code | None:
        """Code for an operator or function whose result is a number; `None` for any other."""
        function = op.function.data
        if function in ("+", "neg", "*", "sum") and self.is_decisive(op.value):
            unknown = sum(map(self.is_decisive, op.args))
            if function != "*" or (unknown == 1 and len(op.args) <= _LONGEST_CHAIN):
                items = self.pairs(op.value, ONE)
                return combine(f"linear([{texts(items)}])", items, symbolic=True)
        if function == "sum":
            return self._constant_sum(op)
        if function == "catchUndef":
            return self._catch(op)
        if function in ("+", "neg", "*", "abs", "toInt"):
            return self._total(op, [self.integer(arg) for arg in op.args])
        if function in ("/", "%", "**"):
            return self._partial(op, *[self.integer(arg) for arg in op.args])
        return self._function(op)

    def _total(self, op: eprime.ApplyOp, args: list[Code]) -> Code:
        function, first = op.function.data, args[0]
        if function == "toInt":
            return first
        if function == "+":
            text = " + ".join([arg.text for arg in args])
            text = f"({text})" if len(args) <= _LONGEST_CHAIN else f"sum([{texts(args)}])"
            return self.exact(op, text, args, sum(a.lo for a in args), sum(a.hi for a in args))
        if function == "neg":
            return self.exact(op, f"(-{first.text})", args, -first.hi, -first.lo)
        if function == "abs":
            if first.symbolic:
                return combine(f"magnitude({first.text})", args)
            return self.exact(op, f"abs({first.text})", args, 0, max(-first.lo, first.hi))
        if any(arg.symbolic for arg in args):
            return combine(f"multiply([{texts(args)}])", args)
        if len(args) > _LONGEST_CHAIN:
            text = f"product([{texts(args)}], {self.where(op)})"
            return combine(text, args, risky=True)
        lo, hi = first.lo, first.hi
        for arg in args[1:]:
            lo, hi = _corners(int.__mul__, Code("", lo=lo, hi=hi), arg)
        return self.exact(op, f"({' * '.join([arg.text for arg in args])})", args, lo, hi)

    def _partial(self, op: eprime.ApplyOp, left: Code, right: Code) -> Code:
        function, args = op.function.data, [left, right]
        symbolic = left.symbolic or right.symbolic
        if function == "**":
            is_total = not right.symbolic and right.lo > 0
            if not symbolic and is_total and right.lo == right.hi <= 64:
                largest = prod([max(-left.lo, left.hi)] * right.lo)
                least = 0 if left.lo >= 0 or right.lo % 2 == 0 else -largest
                is_square = right.known == 2 and left.text.isalnum()
                text = f"{left.text} * {left.text}" if is_square else f"{left.text} ** {right.text}"
                return self.exact(op, f"({text})", args, least, largest)
        else:
            is_total = not right.symbolic and not right.lo <= 0 <= right.hi
            if not symbolic and is_total and function == "/":
                bounds = _corners(int.__floordiv__, left, right)
                return self.exact(op, f"({left.text} // {right.text})", args, *bounds)
            if not symbolic and is_total:
                bounds = min(0, right.lo + 1), max(0, right.hi - 1)
                return self.exact(op, f"({left.text} % {right.text})", args, *bounds)
        name = {"/": "div", "%": "mod", "**": "power" if symbolic else "constant_power"}[function]
        code = combine(f"{name}({texts(args)}, {self.where(op)})", args)
        if function == "**":
            code = code._replace(risky=True)
        elif function == "/" and not symbolic:
            largest = max(-left.lo, left.hi)
            code = self.exact(op, code.text, [code._replace(partial=True)], -largest, largest)
        if is_total:
            return code
        may_guard = right.symbolic or (function == "**" and symbolic)
        return code._replace(partial=True, guarded=code.guarded or may_guard)

    def _constant_sum(self, op: eprime.ApplyOp) -> Code:
        source = op.args[0].op
        if isinstance(source, eprime.ComprehensionOp) and not source.args:
            nest = Nest()
            item = self.integer(self.extend(nest, source))
            code = self.generator(nest, [f"yield {item.text}"], [item], stored=False)
            text = f"sum({code.text})"
        else:
            item = code = self.code(op.args[0])
            text = f"sum({code.text}.items)"
        most_terms = 1 << 36
        return self.exact(
            op, text, [code], min(item.lo, 0) * most_terms, max(item.hi, 0) * most_terms
        )

    def _catch(self, op: eprime.ApplyOp) -> Code:
        is_bool = kind_of(op.value).is_bool
        tried = self.code(op.args[0]) if is_bool else self.integer(op.args[0])
        default = self.code(op.args[1]) if is_bool else self.constant(op.args[1])
        result = f"catch({tried.text}, mark, default, {is_bool})" if tried.guarded else tried.text
        body = [
            f"default = {default.text}",
            "mark = len(guards)",
            f"try: return {result}",
            "except Undefined:",
            " del guards[mark:]",
            " return default",
        ]
        return combine(
            self.program.function(tried.free | default.free, body),
            [tried, default],
            symbolic=tried.symbolic or tried.guarded,
            partial=default.partial,
            guarded=default.guarded,
            depth=1,
            lo=min(tried.lo, default.lo),
            hi=max(tried.hi, default.hi),
        )

    def _function(self, op: eprime.ApplyOp) -> Code | None:
        function, where = op.function.data, self.where(op)
        if function == "if":
            scalar = self.code if kind_of(op.value).is_bool else self.integer
            test, yes, no = self.constant(op.args[0]), scalar(op.args[1]), scalar(op.args[2])
            text = f"({no.text}, {yes.text})[{test.text}]"
            return combine(text, [test, yes, no], lo=min(yes.lo, no.lo), hi=max(yes.hi, no.hi))
        if function in ("factorial", "popcount"):
            arg = self.constant(op.args[0])
            if function == "popcount":
                return combine(f"popcount({arg.text})", [arg], lo=0, hi=64)
            return combine(f"factorial({arg.text}, {where})", [arg], partial=True)
        if function not in ("product", "min", "max", "length", "count", "elementId", "extent"):
            return None
        vector, *rest = args = [self.code(op.args[0]), *map(self.integer, op.args[1:])]
        if function == "product" and vector.symbolic:
            return combine(f"multiply({vector.text}.items)", args)
        if function == "product":
            return combine(f"product({vector.text}.items, {where})", args, risky=True)
        if function == "length":
            return combine(f"len({vector.text}.items)", args, symbolic=False, lo=0)
        if function == "count":
            return combine(f"count({vector.text}.items, {rest[0].text})", args, lo=0)
        if function == "extent":
            return combine(f"extent({texts(args)})", args, lo=0)
        if function == "elementId":
            return combine(f"element_id({self.observed(vector, op)}, {rest[0].text})", args)
        pick = {"min": "least", "max": "greatest"}[function] if vector.symbolic else function
        code = combine(f"extreme({pick}, {vector.text}, {where})", args, lo=vector.lo, hi=vector.hi)
        return code if vector.indices and vector.indices[0] else code._replace(partial=True)

    def observed(self, matrix: Code, op: Op) -> str:
        """The text of a matrix whose index values matter to this op."""
        return f"observe({matrix.text}, {self.where(op)})" if matrix.sliced else matrix.text
