"""Finding the auxiliary Booleans that `watched-or` and `watched-and` make unnecessary."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import flat
from eprime_dialects.flat import IFF, IMPLIES
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import users_of


class Nesting:
    """The constraints that a Boolean b controls take the place of b if its only other use is

    - once, positively, in an `or` or `and`;
    - once, negated, in an `or` or `and`, and b stands for a table, which is then a negative one;
    - in `not b -> D`, which with `b -> C` becomes `C or D`.
    """

    def __init__(self, constraints: Sequence[Op]) -> None:
        self.nested: dict[Value, list[flat.ReifiableOp]] = {}
        """The constraints that each such Boolean controls."""
        self.alternatives: dict[Value, list[flat.ReifiableOp]] = {}
        """For some of them, the constraints that its negation implies."""
        controlled: dict[Value, list[flat.ReifiableOp]] = {}
        for op in constraints:
            if isinstance(op, flat.ReifiableOp) and op.control is not None:
                controlled.setdefault(op.control, []).append(op)
        for control, ops in controlled.items():
            variable = control.op
            if type(variable) is flat.VarOp and not variable.label.data:
                self._consider(control, ops, controlled)
        moved = {op for ops in (*self.nested.values(), *self.alternatives.values()) for op in ops}
        self.roots = [op for op in constraints if op not in moved]
        """The constraints that stay at the top level."""

    def _consider(
        self,
        control: Value,
        ops: list[flat.ReifiableOp],
        controlled: dict[Value, list[flat.ReifiableOp]],
    ) -> None:
        users = users_of(control)
        defined = len(ops) == 1 and ops[0].mode.data == IFF
        if len(users) != len(ops) + 1 or not (defined or _all_implied(ops)):
            return
        own = set(ops)
        user = next((user for user in users if user not in own), None)
        if type(user) is flat.NotOp:
            users, others = users_of(user.value), controlled.get(user.value, [])
            if others:
                if len(users) == len(others) and _all_implied(others):
                    self.nested[control], self.alternatives[control] = ops, others
                return
            if len(users) != 1 or not defined or type(ops[0]) is not flat.TableOp:
                return
            [user] = users
        # Under `iff`, a Boolean that merely implies its constraints is not the same as they are.
        if isinstance(user, flat.OrOp | flat.AndOp) and (defined or user.mode.data != IFF):
            self.nested[control] = ops


def _all_implied(ops: Sequence[flat.ReifiableOp]) -> bool:
    return all(op.mode.data == IMPLIES for op in ops)
