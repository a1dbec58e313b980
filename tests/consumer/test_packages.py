"""Programs outside the checkout build against nadir in each of the documented ways."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """An installation that has been moved."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(autouse=True)
def project(empty_folder):
    for name in ("CMakeLists.txt", "main.cpp"):
        shutil.copy(Path(__file__).parent / name, ".")


def build_project(*settings):
    run("cmake", "-B", "out", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *settings)
    run("cmake", "--build", "out", "--parallel", str(os.cpu_count()))
    assert float(run("out/main")) == pytest.approx(-0.75)
    commands = json.loads(Path("out/compile_commands.json").read_text())
    (ours,) = (row["command"] for row in commands if row["file"] == os.path.abspath("main.cpp"))
    assert not re.search(r" -W| -f| -march| -O|eigen3|suitesparse", ours)
    cache = Path("out/CMakeCache.txt").read_text()
    assert not re.search(r"(?im)^(?=\w).*(doctest|ipopt|amplsolver)", cache)


def test_find_package(prefix):
    build_project(f"-DCMAKE_PREFIX_PATH={prefix}")
    assert run(prefix / "bin/nadir", "-v").startswith("nadir ")
    assert run(next(prefix.rglob("nadir-ipopt/bin/ipopt")), "-v").startswith("Ipopt ")


@pytest.mark.parametrize(
    ("version", "answered"), [("0.1", True), ("0.2", True), ("0.3", True), ("1.0", False)]
)
def test_requests_for_earlier_releases_are_answered(prefix, version, answered):
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(asking CXX)\n"
        f"find_package(nadir {version} REQUIRED)\n"
    )
    done = subprocess.run(["cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}"])
    assert (done.returncode == 0) == answered


def test_installed_pages_have_no_dead_links(prefix):
    links = [
        (page, target)
        for page in prefix.rglob("*.md")
        for target in re.findall(r"\]\(([^)#:\s]+)[)#]", page.read_text())
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_fetch_content(root):
    commit = run("git", "-C", root, "rev-parse", "HEAD").strip()
    build_project(
        f"-DNADIR_URL={root.as_uri()}",
        f"-DNADIR_COMMIT={commit}",
        "-DCMAKE_BUILD_TYPE=Debug",
        "-DCMAKE_CXX_FLAGS_DEBUG=",
    )


def test_pkg_config(prefix, monkeypatch):
    monkeypatch.setenv("PKG_CONFIG_PATH", str(next(prefix.rglob("pkgconfig"))))
    run("g++", "-std=c++20", "main.cpp", *run("pkg-config", "--cflags", "--libs", "nadir").split())
    assert float(run("./a.out")) == pytest.approx(-0.75)


def test_own_eigen_for_another_processor(prefix):
    """Eigen aligns and frees its memory differently under AVX, so the two copies must not meet."""
    symbols = run("nm", "--demangle", next(prefix.rglob("libnadir.a")))
    assert "nadir_eigen::" in symbols
    assert not re.search(r"\bEigen::", symbols)


def test_debian_package(build):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", ".")
    (package,) = Path().glob("nadir_*.deb")
    assert "libc6" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, "unpacked")
    build_project(f"-DCMAKE_PREFIX_PATH={Path('unpacked/usr').resolve()}")


def test_programs_of_the_docs(root, prefix):
    programs = []
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        blocks = re.findall(r"^```cpp\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
        for number, block in enumerate(blocks):
            programs.append(f"{page.stem}_{number}")
            Path(f"{programs[-1]}.cpp").write_text(block)
    assert "README_0" in programs
    build_project(f"-DCMAKE_PREFIX_PATH={prefix}")
    for program in programs:
        run(f"out/{program}")
