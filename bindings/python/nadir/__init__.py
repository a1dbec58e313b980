"""Smooth nonconvex optimization with constraints. docs/python.md is the manual."""

from nadir import linalg, losses
from nadir._arrays import Array, array, between, if_else
from nadir._core import Condition, Expression, Parameter, Relation, Variable
from nadir._core import version as __version__
from nadir._curve_fit import curve_fit
from nadir._files import executable, ipopt_executable, ipopt_library
from nadir._functions import Function, piecewise_linear, signpow, spline
from nadir._handles import Constraint
from nadir._least_squares import least_squares
from nadir._minimize import minimize
from nadir._model import Model, NlFile, read_nl
from nadir._options import Options
from nadir._results import (
    Conflict,
    Counts,
    Covariance,
    Iterate,
    Minimum,
    Result,
    Sensitivity,
    Status,
)
from nadir._root import root
from nadir._solver import Solver, solve

__all__ = [
    "Array",
    "Condition",
    "Conflict",
    "Constraint",
    "Counts",
    "Covariance",
    "Expression",
    "Function",
    "Iterate",
    "Minimum",
    "Model",
    "NlFile",
    "Options",
    "Parameter",
    "Relation",
    "Result",
    "Sensitivity",
    "Solver",
    "Status",
    "Variable",
    "__version__",
    "array",
    "between",
    "curve_fit",
    "executable",
    "if_else",
    "ipopt_executable",
    "ipopt_library",
    "least_squares",
    "linalg",
    "losses",
    "minimize",
    "piecewise_linear",
    "read_nl",
    "root",
    "signpow",
    "solve",
    "spline",
]
