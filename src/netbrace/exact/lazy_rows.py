"""The SCIP constraint handler that stands for all cut rows, and finds stronger rows too."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable

from netbrace.model.arrays import Reals, reals
from netbrace.model.instance import Instance
from netbrace.model.tolerances import INTEGRAL
from netbrace.relaxation.columns import Columns
from netbrace.relaxation.rows import Rows
from netbrace.relaxation.separation import short_cuts
from netbrace.relaxation.strengthen import most_useful, strong_rows

ROWS_PER_ROUND = 30
Result = dict[str, Any]


class LazyRows(Conshdlr):
    """SCIP cannot pass an exception on, so the first is kept in `error` and the solve stopped."""

    def __init__(
        self,
        instance: Instance,
        columns: Columns,
        variables: list[Variable],
        held: Rows,
        rng: np.random.Generator,
        on_round: Callable[[], None],
    ) -> None:
        self.instance, self.columns, self.variables = instance, columns, variables
        self.held, self.rng, self.on_round = held, rng, on_round
        self.error: Exception | None = None
        self._transformed: list[Variable] = []

    def consinitsol(self, constraints: Any) -> None:
        self._transformed = [self.model.getTransformedVar(each) for each in self.variables]

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        for variable in self.variables:  # only fewer links can break a cut row
            self.model.addVarLocksType(variable, locktype, nlockspos, nlocksneg)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Result:
        return self._guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def consenfops(self, *ignored: Any) -> Result:
        return self._guarded(lambda: self._check(None), SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *ignored: Any) -> Result:
        return self._guarded(self._enforce, SCIP_RESULT.INFEASIBLE)

    def conssepalp(self, *ignored: Any) -> Result:
        return self._guarded(self._separate, SCIP_RESULT.DIDNOTFIND)

    def _guarded(self, callback: Callable[[], Any], fallback: Any) -> Result:
        try:
            return {"result": callback()}
        except Exception as error:
            self.error = self.error or error
            self.model.interruptSolve()
            return {"result": fallback}

    def _lp_values(self) -> Reals:
        x = reals(list(map(Variable.getLPSol, self._transformed)))
        return np.where(np.abs(x - np.round(x)) < INTEGRAL, np.round(x), x)

    def _cuts(self, x: Reals) -> Rows:
        return short_cuts(self.instance, self.columns.support(x), self.rng)

    def _check(self, solution: Any) -> Any:
        x = np.round([self.model.getSolVal(solution, each) for each in self.variables])
        return SCIP_RESULT.INFEASIBLE if len(self._cuts(x)) else SCIP_RESULT.FEASIBLE

    def _enforce(self) -> Any:
        return self._add(self._cuts(np.round(self._lp_values())), True) or SCIP_RESULT.FEASIBLE

    def _separate(self) -> Any:
        self.on_round()
        x = self._lp_values()
        rows = self._cuts(x)
        if (x != np.round(x)).any():
            rows = Rows.join(
                [rows, strong_rows(self.instance, self.columns.support(x), self.held, self.rng)]
            )
        rows = most_useful(self.instance.size, rows, self.columns, x, ROWS_PER_ROUND)
        return self._add(rows, False) or SCIP_RESULT.DIDNOTFIND

    def _add(self, rows: Rows, force: bool) -> Any:
        model, result = self.model, None
        matrix = rows.matrix(self.instance.size, self.columns.tail, self.columns.head)
        start, column, value = (each.tolist() for each in matrix.by_row())
        for lower, begin, end in zip(rows.lower.tolist(), start, start[1:], strict=False):
            row = model.createEmptyRowUnspec(lhs=lower, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for j, coefficient in zip(column[begin:end], value[begin:end], strict=True):
                model.addVarToRow(row, self._transformed[j], coefficient)
            model.flushRowExtensions(row)
            hopeless = model.addCut(row, forcecut=force)
            model.addPoolCut(row)
            model.releaseRow(row)
            if hopeless:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result
