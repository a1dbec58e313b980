"""The benchmarks run, and both solvers' answers arrive. No test looks at a time."""

import csv
import json
import shutil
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


def test_a_folder_stands_for_its_models(bench, root):
    Path("models").mkdir()
    for name in ("a.nl", "b.nl", "c.txt"):
        shutil.copy(root / "tests/cli/models/ring.nl", Path("models", name))
    assert solved(bench("nl", "models")) == (2, 2)


def test_a_warm_solve_takes_few_iterations_and_no_memory(bench):
    totals = json.loads(bench("warm").splitlines()[-1])
    assert totals["iterations"] <= 4
    assert totals["allocations"] == 0


def solved(output):
    totals = json.loads(output.splitlines()[-1])
    return totals["solved"], totals["ipopt_solved"]


def test_an_answer_is_held_to_the_expected_one(bench, root):
    Path("ring.nl").write_bytes((root / "tests/cli/models/ring.nl").read_bytes())
    for row, count in [("solved,<1e9", 1), ("solved,<-1e9", 0), ("infeasible,", 0)]:
        Path("expected.csv").write_text(f"name,verdict,objective\nring,{row}\n")
        assert solved(bench("nl", "ring.nl", "--limit", "20")) == (count, count)


def test_answers_in_random_units_pass_the_check_in_their_own(bench):
    assert min(solved(bench("units"))) > 80


def test_the_page_shows_the_figures_of_its_csv_files(root):
    for folder in ("docs", "scripts"):
        shutil.copytree(root / folder, folder)
    subprocess.run(["scripts/tabulate-benchmarks"], check=True)
    subprocess.run(["scripts/draw-profiles"], check=True)
    for name in ("docs/benchmarks.md", "docs/figures/profiles.svg"):
        assert Path(name).read_text() == (root / name).read_text()
