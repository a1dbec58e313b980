"""The benchmarks run, and both solvers' answers arrive. No test looks at a time."""

import csv
import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest


@pytest.fixture
def bench(build):
    return lambda *words: subprocess.check_output([build / "nadir-bench", *words], text=True)


def test_the_picture_shows_nadir_below_ipopt(bench):
    labels = ElementTree.fromstring(bench("path")).findall("{*}text")
    costs = dict(label.text.split(": cost ") for label in labels)
    assert float(costs["nadir"]) < float(costs["Ipopt"])


def test_a_file_is_compared_and_its_name_stays_text(bench, root):
    Path("=ring.nl").write_bytes((root / "tests/cli/models/ring.nl").read_bytes())
    totals = json.loads(bench("nl", "=ring.nl", "--csv", "out.csv").splitlines()[-1])
    assert (totals["solved"], totals["ipopt_solved"]) == (1, 1)
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert row["problem"] == "'=ring"


def test_a_warm_solve_takes_few_iterations(bench):
    assert json.loads(bench("warm").splitlines()[-1])["iterations"] <= 4
