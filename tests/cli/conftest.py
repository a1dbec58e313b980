import json
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def models(empty_folder):
    for path in Path(__file__).parent.glob("models/*.nl"):
        shutil.copy(path, ".")


@pytest.fixture
def nadir(build):
    """Runs the executable, checks its exit code, and gives what it printed."""

    def run(*arguments, code=0):
        done = subprocess.run(
            [build / "nadir", *arguments], capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout

    return run


@pytest.fixture
def result(nadir):
    """Solves, and gives the JSON result, in which NaN or Infinity is an error."""

    def run(*arguments):
        nadir(*arguments, "--json", "result.json")
        return json.loads(Path("result.json").read_text("utf-8"), parse_constant=pytest.fail)

    return run


@pytest.fixture
def ring(models):
    return Path("ring.nl").read_text()
