"""Boolean connectives, in negation normal form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.scalars import Value
from eprime_dialects.unrolled import AndOp, CompareOp, IffOp, InOp, MakeTableOp, NotOp, OrOp
from eprime_passes.rewriting.interner import Interner, Term, rank_of


class LogicBuilder(Interner, ABC):
    """`not` is left only on variables, `iff` and globals. `and` and `or` are flat and sorted."""

    @abstractmethod
    def member(self, term: Term, values: Domain) -> Term: ...

    def negate(self, term: Term) -> Term:
        if not isinstance(term, Value):
            return not term
        result = self._results.get(term)
        if result is None:
            result = self._results[term] = self._negation(term)
        return result

    def _negation(self, value: Value) -> Term:
        op: Any = value.op
        cls = type(op)
        if cls is InOp:
            tested = op.args[0]
            return self.member(tested, tested.domain.minus(op.values.data))
        if cls is NotOp:
            operand: Value = op.args[0]
            return operand
        if cls is CompareOp:
            coeffs, relation, bound = op.data
            if relation == "le":
                data = (tuple([-coeff for coeff in coeffs]), "le", -bound - 1)
            else:
                data = (coeffs, "ne" if relation == "eq" else "eq", bound)
            return self.make(CompareOp, op.args, data, BOOL)
        if cls is AndOp:
            return self.or_([self.negate(arg) for arg in op.args])
        if cls is OrOp:
            return self.and_([self.negate(arg) for arg in op.args])
        if not value.is_bool:
            return not value.lo
        return self.make(NotOp, (value,), (), BOOL)

    def and_(self, terms: Iterable[Term]) -> Term:
        return self._connect(AndOp, terms, False)

    def or_(self, terms: Iterable[Term]) -> Term:
        return self._connect(OrOp, terms, True)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return self._connect(OrOp, (self.negate(premise), conclusion), True)

    def _connect(self, cls: type[AndOp | OrOp], terms: Iterable[Term], absorbing: bool) -> Term:
        operands: set[Value] = set()
        for term in terms:
            if not isinstance(term, Value):
                if term == absorbing:
                    return absorbing
            elif type(term.op) is cls:
                operands.update(term.op.args)
            elif term.is_bool:
                operands.add(term)
            elif term.lo == absorbing:
                return absorbing
        if len(operands) < 2:
            return operands.pop() if operands else not absorbing
        args = sorted(operands, key=rank_of)
        tested = []
        for arg in args:
            op = arg.op
            if type(op) is InOp:
                tested.append(op.args[0])
            elif type(op) is NotOp and op.args[0] in operands:
                return absorbing
        if len(tested) > 1 and len(set(tested)) < len(tested):
            return self._connect(cls, self._merge_tests(args, absorbing), absorbing)
        return self.make(cls, tuple(args), (), BOOL)

    def _merge_tests(self, args: Sequence[Value], unite: bool) -> list[Term]:
        """One `in` for each value that several of them test."""
        merged: list[Term] = []
        tests: dict[Value, list[Domain]] = {}
        for arg in args:
            if isinstance(op := arg.op, InOp):
                tests.setdefault(op.args[0], []).append(op.values.data)
            else:
                merged.append(arg)
        for tested, (values, *others) in tests.items():
            if unite:
                values = values.union(*others)
            else:
                for other in others:
                    values = values.intersect(other)
            merged.append(self.member(tested, values))
        return merged

    def iff(self, left: Term, right: Term) -> Term:
        same = True
        args = []
        for term in (left, right):
            if not isinstance(term, Value):
                same ^= not term
            elif not term.is_bool:
                same ^= not term.lo
            elif type(term.op) is NotOp:
                same = not same
                args.append(term.op.args[0])
            else:
                args.append(term)
        if not args or (len(args) == 2 and args[0] is args[1]):
            return same
        args.sort(key=rank_of)
        result = args[0] if len(args) == 1 else self.make(IffOp, tuple(args), (), BOOL)
        return result if same else self.negate(result)

    def xor(self, terms: Sequence[Term]) -> Term:
        """An odd number of the terms are true."""
        if len(terms) < 2:
            return terms[0] if terms else False
        half = len(terms) // 2
        return self.negate(self.iff(self.xor(terms[:half]), self.xor(terms[half:])))

    def make_table(self, term: Term) -> Term:
        if not isinstance(term, Value) or type(term.op) is MakeTableOp:
            return term
        return self.make(MakeTableOp, (term,), (), BOOL)
