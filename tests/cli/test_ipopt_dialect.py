"""The executable under Ipopt's name."""

import re
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def ipopt(build):
    def run(*arguments, code=0):
        program = build / "nadir-ipopt/bin/ipopt"
        done = subprocess.run([program, *arguments], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


def test_version_names_both(ipopt):
    assert re.fullmatch(r"Ipopt 3\.14\.\d+ .*nadir \d.*\n", ipopt("--version"))


@pytest.mark.parametrize(
    ("option", "phrase", "code"),
    [
        ("tol=1e-8", "Optimal Solution Found", 0),
        ("max_iter=1", "Maximum Number of Iterations Exceeded", 400),
        ("max_cpu_time=1e-12", "Maximum CPU Time Exceeded", 401),
        ("max_wall_time=1e-12", "Maximum Wallclock Time Exceeded", 401),
    ],
)
def test_message_is_one_line_after_a_blank(ipopt, option, phrase, code):
    assert f"exit: {phrase}.\n".lower() in ipopt("ring", "-AMPL", option).lower()
    blank, message, empty, heading, *rest = Path("ring.sol").read_text().splitlines()
    assert (blank.strip(), empty, heading) == ("", "", "Options")
    assert re.match(f"Ipopt 3.14.*: {phrase}.*nadir", message)
    assert f"objno 0 {code}" in rest


def test_levels_of_the_log(ipopt):
    assert ipopt("ring", "-AMPL", "print_level=0", "file_print_level=5", "output_file=log") == ""
    log = Path("log").read_text()
    assert re.search(r"\n +(\d+) +2\.0+e\+00 .*\n\nNumber of Iterations\.{4}: \1\n", log)
    assert re.search(r"Total number of equality constraints\.+: +1\n", log)
    summary = ipopt("ring", "-AMPL", "print_level=3")
    assert "Number of Iterations" in summary and "inf_pr" not in summary


def test_option_file_wins_and_may_be_missing(ipopt):
    Path("ipopt.opt").write_text("max_iter 1\n")
    assert "Iterations....: 1\n" in ipopt("ring", "max_iter=50")
    log = ipopt("ring", "option_file_name=absent.opt")
    assert "absent.opt does not exist" in log and "Optimal Solution Found" in log


def test_refusal_names_the_option(ipopt):
    assert re.search('(?s)OPTION_INVALID.*"max_itr"', ipopt("ring", "max_itr=3", code=2))
