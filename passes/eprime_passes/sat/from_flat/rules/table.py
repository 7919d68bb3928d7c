"""Tables, which get their clauses in `sat-encode`."""

from __future__ import annotations

from eprime_dialects import flat, sat
from eprime_dialects.sat import Column
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.translation import Translation


class TableOnLiterals(SatRule[flat.TableOp]):
    """table([x, y, ...], rows)  →  sat.table on the direct literals of x, y, ..."""

    def translate(self, op: flat.TableOp, state: Translation) -> bool:
        if op.control is not None:
            return False
        rows = op.rows.data
        columns = []
        for at, x in enumerate(state.integers_of(op.items)):
            if x.size <= len(rows):
                columns.append(Column(tuple(x.values), tuple(x.direct())))
                continue
            values = sorted(value for value in {row[at] for row in rows} if value in x.domain)
            literals = tuple(map(x.equals, values))
            state.cnf.add(*literals)
            columns.append(Column(tuple(values), literals))
        state.emit(sat.TableOp, tuple(columns), rows)
        return True
