"""What the executable writes: the .sol file, JSON and the plot."""

import math
import os
import re
import resource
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


def marks(kind):
    """The elements of one class in the panels of plot.svg, without those of the legend."""
    panels = ElementTree.parse("plot.svg").findall("{*}g")[:4]
    return [mark for panel in panels for mark in panel if mark.get("class") == kind]


def test_plot_marks_the_elastic_phase(nadir, result, ring):
    assert result("ring", "--plot", "plot.svg")["status"] == "optimal"
    assert not marks("elastic") + marks("restart") + marks("negative")
    Path("apart.nl").write_text(ring.replace("\n4 0\n", "\n4 5\n"))
    assert result("apart", "--plot", "plot.svg")["status"] == "infeasible"
    assert marks("elastic")


def test_plot_shows_slight_negative_curvature(nadir):
    free = WELLS.replace("\n0 -10 10\n", "\n3\n")
    Path("wells.nl").write_text(free.replace("\n0 3\n", f"\n0 {math.pi / 2 - 1e-5}\n"))
    nadir("wells", "method=nullspace", "--plot", "plot.svg")
    zero = float(re.match(r"M0 (.*)h", marks("zero")[0].get("d"))[1])
    assert float(marks("negative")[0].get("cy")) > zero + 10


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


def test_threads_keep_within_a_limit_on_memory(build, instrumented):
    if instrumented:
        pytest.skip("the sanitizers reserve terabytes of addresses")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2_048_000_000, 2_048_000_000))

    command = [build / "nadir", "ring", "threads=64", "starts=200"]
    done = subprocess.run(command, preexec_fn=limit, capture_output=True, text=True, check=True)
    assert "Using threads=3" in done.stdout
    assert "200 of 200 starts" in done.stdout


# cos(x) + x / 100 on -10 <= x <= 10, which has a minimum near each odd multiple of pi.
WELLS = (
    "g3 1 1 0\n1 0 1\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n"
    "O0 0\no46\nv0\nx1\n0 3\nb\n0 -10 10\nG0 1\n0 0.01\n"
)


def test_several_starts_list_their_minima(nadir, result):
    Path("wells.nl").write_text(WELLS)
    assert result("wells")["minima"] == []
    answer = result("wells", "starts=40")
    places = [k * math.pi - math.asin(0.01) for k in (-3, -1, 1, 3)]
    assert [minimum["x"][0] for minimum in answer["minima"]] == pytest.approx(places)
    assert sum(minimum["found"] for minimum in answer["minima"]) == 40
    assert answer["objective"] == answer["minima"][0]["objective"]
    assert result("wells", "starts=40", "threads=2")["minima"] == answer["minima"]
    assert "distinct minima" in nadir("wells", "starts=40")


def test_progress_shows_on_a_terminal_alone(build):
    Path("wells.nl").write_text(WELLS)
    command = [build / "nadir", "wells", "starts=5"]
    assert subprocess.run(command, capture_output=True).stderr == b""
    screen, terminal = os.openpty()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert re.fullmatch(rb"\r\x1b\[Kstart 2 of 5.*\r\x1b\[K", shown.read(4096))
