"""A release's option file still sets a solve, and what read its JSON result reads today's too."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/result.json"))
# These describe the way to the answer. They keep their type, but may change their value.
FREE = {"nadir_version", "message", "iterations", "seconds", "counts", "lowest_curvature"}
# A number that is not finite is written as null.
NUMBERS = (int, float, type(None))


def assert_holds_all_of(new, old, free=False):
    if isinstance(old, dict):
        for name, value in old.items():
            assert_holds_all_of(new[name], value, free or name in FREE)
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds_all_of(new_item, old_item, free)
    elif type(old) in NUMBERS:
        assert type(new) in NUMBERS
        assert free or new == pytest.approx(old, abs=1e-6)
    else:
        assert type(new) is type(old)
        assert free or new == old


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_option_file_and_result(build, release):
    for name in ("model.nl", "nadir.opt"):
        shutil.copy(release / name, ".")
    subprocess.run([build / "nadir", "model.nl"], check=True)
    assert all(Path(name).stat().st_size for name in ("the log.txt", "run.svg", "model.sol"))
    old, new = (json.loads((place / "result.json").read_text()) for place in (release, Path()))
    assert_holds_all_of(new, old)
