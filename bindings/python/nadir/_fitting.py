"""What least_squares, curve_fit and root share: a solved fit, and its Jacobians."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import scipy.sparse

from nadir._callbacks import FitByCalls
from nadir._patterns import grouped_differences
from nadir._robust import Loss, scale_rows
from nadir._scipy_options import Settings
from nadir._statement import Statement
from nadir._tracing import Trace, TraceError
from nadir._types import Floats

# A trace costs some hundred calls. It pays only for more variables than this, by finding the
# Jacobian's pattern, and only if there are not far more residuals than variables.
_FEW_VARIABLES = 50
_MOST_TRACED_RESIDUALS_PER_VARIABLE = 20


class TracedJacobian(Protocol):
    def jacobian(self, x: Floats) -> Any: ...
    def check_answer(self, x: Floats) -> None: ...


def is_worth_a_model(statement: Statement, settings: Settings) -> bool:
    """Whether to trace the functions, and to solve their formulas."""
    block, variables = statement.objective, statement.start.size
    if variables <= _FEW_VARIABLES or settings.trace is False:
        return False
    is_modest = block.size <= _MOST_TRACED_RESIDUALS_PER_VARIABLE * variables
    return bool(settings.trace) or (block.jacobian is None and is_modest)


class Fit:
    """Minimises the loss of the residuals that are the statement's objective."""

    def __init__(self, statement: Statement, settings: Settings, loss: Loss | None) -> None:
        self._statement, self._settings, self._loss = statement, settings, loss
        self._block = statement.objective
        self.derivatives = "given" if self._block.jacobian else "differences"
        self._notes: list[str] = []
        self._trace: Trace | None = None

    @property
    def notes(self) -> list[str]:
        return self._notes + self.result.notes

    def solve(
        self, sparsity: Any, tracer: Callable[[Statement], TracedJacobian] | None = None
    ) -> "Fit":
        """`tracer` takes the place of a Trace where the user asks for one."""
        statement, given = self._statement, self._block.jacobian
        has_formula = self._loss is None or self._loss.has_formula
        try:
            if tracer is None and has_formula and is_worth_a_model(statement, self._settings):
                return self._solve_formulas()
            if self._settings.trace:
                trace = (tracer or Trace)(replace(statement, constraints=[]))
                self._solve_by_calls(trace.jacobian)
                trace.check_answer(self.result.x)
                self.derivatives = "traced"
                return self
        except TraceError as error:
            self._notes.append(f"not traced: {error}")
        shape = self._block.size, statement.start.size
        if sparsity is not None and np.shape(sparsity) != shape:
            raise ValueError(f"jac_sparsity has the shape {np.shape(sparsity)}, not {shape}")
        if sparsity is not None and given is None and shape[1] > _FEW_VARIABLES:
            bounds, steps = (statement.lower, statement.upper), self._settings.steps(shape[1])
            given = grouped_differences(self._block.values, sparsity, bounds, steps[1])
        self._solve_by_calls(given)
        return self

    def _solve_formulas(self) -> "Fit":
        trace = Trace(self._statement)
        terms = self._loss.formulas(trace.formulas) if self._loss else trace.formulas**2
        trace.model.minimize(terms.sum())
        self.result = trace.solve(self._settings)
        self._trace, self.derivatives = trace, "traced"
        return self

    def _solve_by_calls(self, jacobian: Callable[[Floats], Any] | None) -> None:
        self._block.jacobian = jacobian
        roots = self._loss.applied_to(self._block) if self._loss else self._block
        self._calls = FitByCalls(replace(self._statement, objective=roots), self._settings)
        self.result, self._problem = self._calls.solve()

    # All the rest is at the answer.

    @property
    def points(self) -> int:
        """The evaluations of the residuals, without those for differences."""
        return self.result.counts.functions if self._trace else self._problem.points

    @property
    def noise(self) -> float:
        """The norm of the residuals' noise."""
        return 0.0 if self._trace else self._problem.noise

    def residuals(self) -> Floats:
        return self._block.values(self.result.x)

    def jacobian_of_roots(self) -> Any:
        """Dense or sparse. The sum of the roots' squares is the objective."""
        x = self.result.x
        if self._trace is not None:
            matrix = self._trace.jacobian(x)
            return scale_rows(self._loss.slopes(self.residuals()), matrix) if self._loss else matrix
        if self._calls.is_sparse:
            return self._calls.residual_matrix(x)
        return self._problem.jacobian_at(x).reshape(x.size, -1).T

    def jacobian(self) -> Any:
        """As in SciPy, its rows are scaled so that J^T J approximates the cost's Hessian."""
        matrix = self.jacobian_of_roots()
        if self._loss is None:
            return matrix
        residuals = self.residuals()
        curvatures, slopes = self._loss.curvatures(residuals), self._loss.slopes(residuals)
        return scale_rows(np.sqrt(curvatures) / np.where(curvatures > 0, slopes, 1), matrix)

    def factor(self) -> Floats:
        """A dense matrix F with F^T F = J^T J, and few rows if that can be had."""
        x = self.result.x
        if self._trace is None and self._loss is None and not self._calls.is_sparse:
            return self._problem.triangle_at(x).reshape(x.size + 1, x.size)[:-1].T
        matrix = self.jacobian()
        return np.asarray(matrix.toarray() if scipy.sparse.issparse(matrix) else matrix)

    def constraint_jacobian(self) -> Floats:
        """Dense, for a fit that was solved by calls."""
        matrix = np.zeros((self.result.constraints.size, self.result.x.size))
        if (places := self._calls.jacobian_places) is not None:
            matrix.flat[places] = self._problem.rows_at(self.result.x)
        return matrix
