"""What the executable writes: the .sol file, JSON and the plot."""

import os
import re
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest


def test_sol_file(nadir):
    nadir("ring", "-AMPL")
    message, numbers = Path("ring.sol").read_text().split("\n\nOptions\n")
    assert re.match(r"nadir [\d.]+: optimal; \d+ iterations; [\d.]+ seconds\n", message)
    numbers, suffixes = numbers.split("objno 0 0\n")
    expected = [3, 1, 1, 0, 2, 2, 2, 2, -1, 0, 1, 1]
    assert [float(number) for number in numbers.split()] == pytest.approx(expected, abs=1e-6)
    assert re.findall(r"ipopt_\w+", suffixes) == ["ipopt_zL_out", "ipopt_zU_out"]


def test_json_holds_any_name(result):
    Path("ring.col").write_bytes('say "größe" \\ \t\n'.encode() + b"bad\xff\x01\xed\xa0\x80\n")
    answer = result("ring")
    assert answer["format_version"] == 1
    assert [row["name"] for row in answer["variables"]] == ['say "größe" \\', "bad" + "\ufffd" * 5]
    assert answer["constraints"][0] == {
        "name": "c[0]",
        "value": pytest.approx(2),
        "multiplier": pytest.approx(-1),
    }


@pytest.mark.parametrize("model", ["ring", "domains"])
def test_plot_is_valid_whatever_the_name_and_values(nadir, model):
    name = os.fsdecode(b"<b>&\xff.nl")
    os.rename(f"{model}.nl", name)
    nadir(name, "--plot", "plot.svg")
    svg = ElementTree.parse("plot.svg")
    texts = [text.text for text in svg.iterfind(".//{*}text")]
    assert texts[0].startswith("<b>&\ufffd.nl")
    assert {"Objective", "Violation", "Barrier parameter mu", "Lowest curvature"} <= set(texts)
    assert not any(re.search("nan|inf", path.get("d")) for path in svg.iterfind(".//{*}path"))


def test_bad_output_path_is_found_before_the_solve(nadir, ring):
    assert "cannot write absent/a.json" in nadir("ring", "-AMPL", "json=absent/a.json", code=1)
    assert "it is the model" in nadir("ring", "-AMPL", "--plot", "ring.nl", code=1)
    assert Path("ring.nl").read_text() == ring
    assert not Path("ring.sol").exists()


def chained_rosenbrock(size):
    """Takes more than one iteration for each variable."""
    terms = "".join(
        f"o2\nn100\no5\no1\nv{j + 1}\no5\nv{j}\nn2\nn2\no5\no1\nv{j}\nn1\nn2\n"
        for j in range(size - 1)
    )
    return (
        f"g3 1 1 0\n{size} 0 1\n0 1\n0 0\n0 {size} 0\n0 0\n0 0 0 0 0\n0 {size}\n0 0\n0 0 0 0 0\n"
        f"O0 0\no54\n{2 * size - 2}\n{terms}b\n"
        + "3\n" * size
        + f"G0 {size}\n"
        + "".join(f"{j} 0\n" for j in range(size))
    )


@pytest.fixture
def held_solve(build, monkeypatch):
    """Starts a solve that cannot end before its log is read, since the log overfills its pipe."""
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    Path("long.nl").write_text(chained_rosenbrock(500))
    processes = []

    def start(*options):
        command = [build / "nadir", "long", "-AMPL", *options]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0, pipesize=4096)
        processes.append(process)
        process.stdout.readline()
        return process

    yield start
    for process in processes:
        with process:
            process.kill()


def test_interrupt_writes_the_answer(held_solve):
    process = held_solve()
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert process.returncode == 0
    assert "objno 0 402" in Path("long.sol").read_text()


def test_no_thread_starts_by_default(held_solve):
    process = held_solve()
    assert len(os.listdir(f"/proc/{process.pid}/task")) == 1
    assert os.sched_getaffinity(process.pid) == os.sched_getaffinity(0)
    assert len(os.listdir(f"/proc/{held_solve('threads=2').pid}/task")) >= 2
