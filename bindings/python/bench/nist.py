"""NIST's nonlinear regressions through nadir.curve_fit. docs/python.md has the method.

Usage: python bindings/python/bench/nist.py FOLDER

The folder is the collection `fits` of docs/benchmarks.md: an .nl file for each regression and
start, and expected.csv with the certified values. Each squared term of a file becomes a data point,
and the numbers in which the terms differ become its xdata.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize

import nadir

OPERATIONS = {
    "o0": "({} + {})",
    "o2": "({} * {})",
    "o3": "({} / {})",
    "o5": "({} ** {})",
    "o16": "(-{})",
    "o41": "np.sin({})",
    "o44": "np.exp({})",
    "o46": "np.cos({})",
    "o49": "np.arctan({})",
}
FITS: dict[str, tuple[Any, dict[str, Any]]] = {
    "nadir": (nadir.curve_fit, {}),
    "nadir, trace=True": (nadir.curve_fit, {"trace": True}),
    "SciPy": (scipy.optimize.curve_fit, {"maxfev": 100_000}),
}


def read_formula(lines: Iterator[str], numbers: list[float]) -> str:
    """Python's text of a formula, in which n[k] stands for the k-th of the numbers."""
    word = next(lines)
    if word[0] == "v":
        return f"p[{word[1:]}]"
    if word[0] == "n":
        numbers.append(float(word[1:]))
        return f"n[{len(numbers) - 1}]"
    form = OPERATIONS.get(word) or "(" + " + ".join(["{}"] * int(next(lines))) + ")"
    return form.format(*(read_formula(lines, numbers) for _ in range(form.count("{}"))))


def read_fit(path: Path) -> tuple[Any, Any, Any]:
    """The function, xdata and the start. The terms may have several forms, as where x is 0 or 1."""
    text = path.read_text().splitlines()
    lines = iter(text[text.index("O0 0") + 2 :])
    terms = []
    for _ in range(int(next(lines))):
        numbers: list[float] = []
        next(lines)  # The square, whose exponent follows its base.
        terms.append((read_formula(lines, numbers), numbers))
        next(lines)
    forms = list(dict.fromkeys(form for form, _ in terms))
    xdata = np.ones((1 + max(len(numbers) for _, numbers in terms), len(terms)))
    for k, (form, numbers) in enumerate(terms):
        xdata[: len(numbers), k], xdata[-1, k] = numbers, forms.index(form)
    source = forms[0]
    for k, form in enumerate(forms[1:], 1):
        source = f"np.where(n[-1] == {k}, {form}, {source})"
    start = np.zeros(int(text[1].split()[0]))
    for _ in range(int(next(lines)[1:])):
        index, value = next(lines).split()
        start[int(index)] = float(value)
    return eval(f"lambda n, *p: {source}", {"np": np}), xdata, start


def digits(found: Any, certified: Any) -> float:
    """The fewest in which they agree, whatever their order and their signs."""
    errors = np.sort(abs(found)) / np.sort(abs(certified)) - 1
    return float(-np.log10(np.nan_to_num(abs(errors), nan=1).max() + 1e-11))


def main() -> None:
    folder = Path(sys.argv[1])
    scores: dict[str, list[tuple[float, float]]] = {name: [] for name in FITS}
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        f, xdata, start = read_fit(folder / f"{row['name']}.nl")
        values, errors = (
            np.array(p.split(":")[1].split(), float) for p in row["what"].split(";")[-2:]
        )
        line = f"{row['name']:12}"
        for name, (fit, options) in FITS.items():
            try:
                with np.errstate(all="ignore"):
                    best, covariance, facts, *_ = fit(
                        f, xdata, np.zeros(xdata.shape[1]), start, full_output=True, **options
                    )
                score = digits(best, values), digits(np.sqrt(covariance.diagonal()), errors)
            except RuntimeError:
                score, facts = (0, 0), {"nfev": 0}
            scores[name].append(score)
            line += f" | {score[0]:5.1f} {score[1]:5.1f} {facts['nfev']:6}"
        print(line, file=sys.stderr)
    print("| Fit | Values to 5 digits | Errors to 3 digits |\n|---|--:|--:|")
    for name, found in scores.items():
        print(f"| {name} |", *(f"{n} |" for n in (np.array(found) >= [5, 3]).sum(axis=0)))


if __name__ == "__main__":
    main()
