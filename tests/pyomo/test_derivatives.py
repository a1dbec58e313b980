"""Pyomo writes random models, and nadir's values and derivatives must agree with Pyomo's values."""

import itertools
import json
import random
import subprocess

import pyomo.environ as pyo
import pytest
from pyomo.core.expr.numeric_expr import Expr_ifExpression
from pyomo.repn.plugins.nl_writer import NLWriter

VARIABLES = 4
STEP = 1e-3
# The weights and offsets of a central difference whose error is of fourth order.
STENCIL = [(1 / 12, -2), (-2 / 3, -1), (2 / 3, 1), (-1 / 12, 2)]

# Each is smooth everywhere, and grows slowly enough for differences to stay accurate when nested.
FORMULAS = [
    lambda a, b: a + b,
    lambda a, b: 0.5 * a - b + 0.3,
    lambda a, b: a * pyo.cos(b),
    lambda a, b: 0.3 * a * b,
    lambda a, b: a / (2 + b**2),
    lambda a, b: -pyo.sin(a) * b,
    lambda a, b: pyo.exp(pyo.tanh(a)) - b,
    lambda a, b: pyo.log(1 + a**2 + b**2),
    lambda a, b: pyo.sqrt(1 + (a - b) ** 2),
    lambda a, b: (2 + pyo.sin(a)) ** pyo.atan(b),
    lambda a, b: 1 / (1 + pyo.exp(-a)) + b,
    lambda a, b: pyo.log(1 + pyo.exp(a)) * pyo.tanh(b),
]


def random_model(rng):
    """Named expressions build on each other, and the functions share them."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(VARIABLES), initialize=lambda *_: rng.uniform(-1, 1))
    model.named = pyo.Expression(range(7))
    parts = list(model.x.values())

    def formula(depth):
        if depth == 0:
            return rng.choice(parts[-5:] if rng.random() < 0.7 else parts)
        a, b = formula(rng.randrange(depth)), formula(depth - 1)
        if rng.random() > 0.2:
            return rng.choice(FORMULAS)(a, b)
        # The test is well clear of its threshold. The branch that is not taken is undefined.
        tested = rng.choice(parts)
        margin = tested - (value_of(tested) + rng.choice([-0.5, 0.5]))
        return pyo.Expr_if(margin >= 0, a + pyo.sqrt(margin), b * pyo.log(-margin))

    def linear():
        return sum(rng.uniform(-1, 1) * x for x in rng.sample(list(model.x.values()), 2))

    for named in model.named.values():
        named.set_value(rng.choice([linear() + formula(1), formula(2), linear()]))
        parts.append(named)
    model.cost = pyo.Objective(expr=formula(2) + linear())
    model.rows = pyo.Constraint(range(3), rule=lambda *_: formula(rng.randrange(3)) + linear() <= 0)
    return model


def value_of(root):
    """Each operation by Pyomo, but shared parts only once, and only the branch that is taken."""
    known = {}

    def value(node):
        if id(node) not in known:
            if isinstance(node, (int, float)) or not node.is_expression_type():
                return pyo.value(node)
            if isinstance(node, Expr_ifExpression):
                test, then, otherwise = node.args
                known[id(node)] = value(then if value(test) else otherwise)
            else:
                known[id(node)] = node._apply_operation([value(part) for part in node.args])
        return known[id(node)]

    return value(root)


def difference(function, variable):
    """The derivative of a function without arguments, with respect to a variable that it reads."""

    def derivative():
        centre, total = variable.value, 0
        for weight, offset in STENCIL:
            variable.value = centre + offset * STEP
            total += weight * function()
        variable.value = centre
        return total / STEP

    return derivative


def close_to(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


def dense(entries, rows, columns):
    matrix = dict.fromkeys(itertools.product(range(rows), range(columns)), 0)
    for row, column, value in entries:
        matrix[row, column] += value
    return matrix


@pytest.mark.parametrize("seed", range(40))
def test_values_and_derivatives(build, seed):
    model = random_model(random.Random(seed))
    with open("model.nl", "w") as file:
        written = NLWriter().write(model, file, linear_presolve=False)
    variables, rows = written.variables, written.constraints

    def evaluate(point):
        command = [build / "nadir-evaluate", "model.nl", *map(repr, point)]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)

    def function(expression):
        return lambda: value_of(expression)

    def lagrangian():
        return value_of(model.cost) + sum((i + 2) * value_of(c.body) for i, c in enumerate(rows))

    ours = evaluate([x.value for x in variables])
    assert ours["objective"] == pytest.approx(value_of(model.cost), rel=1e-12, abs=1e-12)
    assert ours["gradient"] == close_to([difference(function(model.cost), x)() for x in variables])

    # Pyomo moves the constant of a row to its bound.
    with open("model.nl") as file:
        bounds = file.read().split("\nr\n")[1].splitlines()[: len(rows)]
    excess = [
        c - float(line.split()[1]) for c, line in zip(ours["constraints"], bounds, strict=True)
    ]
    assert excess == pytest.approx([value_of(row.body) for row in rows], rel=1e-12, abs=1e-12)
    for (i, j), entry in dense(ours["jacobian"], len(rows), len(variables)).items():
        assert entry == close_to(difference(function(rows[i].body), variables[j])())

    lower = [(max(i, j), min(i, j), entry) for i, j, entry in ours["hessian"]]
    for (i, j), entry in dense(lower, len(variables), len(variables)).items():
        if j <= i:
            assert entry == close_to(
                difference(difference(lagrangian, variables[i]), variables[j])()
            )
