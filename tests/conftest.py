"""Fixtures of the Python tests. NADIR_BUILD names the build folder, if it is not build/."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return ROOT / os.environ.get("NADIR_BUILD", "build")


@pytest.fixture(scope="session")
def instrumented(build):
    """Whether the programs were built with a sanitizer."""
    return "NADIR_SANITIZE:STRING=\n" not in (build / "CMakeCache.txt").read_text()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Keeps the developer's option files and variables away from each test."""
    monkeypatch.chdir(tmp_path)
    for variable in ("nadir_options", "ipopt_options", "AMPLFUNC", "ampl_funclibs"):
        monkeypatch.delenv(variable, raising=False)
