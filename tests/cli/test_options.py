"""Options: their sources, their spellings, and Ipopt's names."""

import re
from pathlib import Path

import pytest


@pytest.mark.parametrize("flag", ["-v", "--version"])
def test_version(nadir, flag):
    assert re.fullmatch(r"nadir \d+\.\d+\.\d+\n", nadir(flag))


def test_docs_list_each_option_as_the_executable_does(nadir, root):
    listing = nadir("-=")
    assert listing in nadir("--help")
    listed = re.findall(r"^(\w+) +(.*)\n +\((.*?)(?:; default (.*))?\)$", listing, re.MULTILINE)
    page = (root / "docs/options.md").read_text().replace("`", "")
    documented = re.findall(r"^\| ([a-z_]+) \| ?(.*?) \| (.*?) \| (.*?) \|$", page, re.MULTILINE)
    assert len(listed) == listing.count("\n") / 2
    assert sorted(documented) == sorted((name, d, span, text) for name, text, span, d in listed)


def test_each_source_overrides_the_one_before(nadir, result, monkeypatch):
    Path("ipopt.opt").write_text("max_iter 0\n")
    assert "Using the option file ipopt.opt" in nadir("ring")
    assert result("ring")["iterations"] == 0
    Path("nadir.opt").write_text("max_iterations 1\n")
    assert result("ring")["iterations"] == 1
    assert result("ring", "option_file_name=")["status"] == "optimal"
    Path("my options").write_text("max_iterations 2\n")
    monkeypatch.setenv("nadir_options", 'option_file_name="my options"')
    assert result("ring")["iterations"] == 2
    monkeypatch.setenv("nadir_options", "tol 1e-9 max_iter=0")
    assert result("ring")["iterations"] == 0
    assert result("ring", "max_iter=2")["iterations"] == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_option_file_as_people_type_it(result, encoding):
    text = "MAX_ITER\t2 # für den Test\r\n\r\n# tol 0\r\n tol = 1D-9\r\nmu_strategy 'Monotone'"
    Path("nadir.opt").write_bytes(text.encode(encoding))
    assert result("ring")["iterations"] == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [("tol 0,001", "decimal comma"), ("tol", "has no value"), ("method 'cg", "unclosed quote")],
)
def test_bad_option_file_names_its_line(nadir, line, cause):
    Path("nadir.opt").write_text(f"max_iter 5\n{line}\n")
    assert re.search(f"nadir.opt, line 2: .*{cause}", nadir("ring", code=2))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "no model"),
        (["ring", "max_itr=3"], 'the nearest is "max_iter"'),
        (["ring", "tol=-1"], "given as tol"),
        (["ring", "--json"], "has no value"),
        (["ring", "-q"], "unknown flag"),
        (["ring", "option_file_name=absent.opt"], "cannot read absent.opt"),
    ],
)
def test_bad_command(nadir, arguments, cause):
    assert cause in nadir(*arguments, code=2)


def test_other_ipopt_option_gets_one_notice(nadir, monkeypatch):
    monkeypatch.setenv("nadir_options", "linear_solver=ma57")
    assert nadir("ring", "linear_solver=ma57").count("linear_solver") == 1


def test_ipopt_options_keep_their_meaning(nadir, result):
    assert nadir("ring", "-AMPL", "print_level=0") == ""
    assert len(nadir("ring", "print_level=3")) < len(nadir("ring", "print_level=5"))
    assert result("ring", "max_cpu_time=1e-12", "max_wall_time=99")["status"] == "time limit"
    rough = result("ring", "tol=0.1")
    assert rough["status"] == "optimal"
    assert rough["iterations"] <= result("ring", "tol=1e-11")["iterations"]
    assert result("ring", "hessian_approximation=limited-memory")["counts"]["hessians"] == 0
    assert nadir("ring", "output_file=log.txt") == Path("log.txt").read_text()


@pytest.mark.parametrize(
    "option",
    [
        "outlev=0",
        "maxit=50",
        "max_iter=99999999999",
        "resto.tol=1e-6",
        "bound_push=1",
        'option_file_name=""',
        "local_inf_Ac_tol=1e-8",
        "mumps_mpi_communicator=-987654",
        "jacobian_approximation=finite-difference-values",
    ],
)
def test_what_ipopt_takes_is_no_error(result, option):
    assert result("ring", option)["objective"] == pytest.approx(2)


def test_output_file_has_its_own_level(nadir):
    assert nadir("ring", "-AMPL", "print_level=0", "file_print_level=5", "output_file=log") == ""
    assert re.search(r"(?s)^iter .*status +optimal", Path("log").read_text())
    assert "iter " in nadir("ring", "file_print_level=3", "output_file=log", "file_append=yes")
    log = Path("log").read_text()
    assert (log.count("iter "), len(re.findall("status +optimal", log))) == (1, 2)


def test_negative_objective_factor_maximises(result):
    answer = result("ring", "obj_scaling_factor=-1")
    assert answer["objective"] == pytest.approx(18)
    assert answer["constraints"][0]["multiplier"] == pytest.approx(3)


def test_bounds_that_count_as_infinite(result):
    """The upper limit drops x^2 + y^2 <= 2, and the lower one drops x >= -10."""
    assert result("ring", "nlp_upper_bound_inf=2")["objective"] == pytest.approx(0, abs=1e-9)
    free = ["nlp_upper_bound_inf=2", "obj_scaling_factor=-1"]
    Path("ring.nl").write_text(Path("ring.nl").read_text().replace("\n0 -10 10\n", "\n0 -10 1\n"))
    assert result("ring", *free)["objective"] == pytest.approx(288)
    assert result("ring", *free, "nlp_lower_bound_inf=-10")["status"] == "unbounded"


def test_options_that_clash(nadir):
    assert "method=cg" in nadir("ring", "preconditioner=diagonal", code=1)


def test_answer_goes_to_the_named_file(nadir):
    nadir("-oanswer", "ring.nl")
    assert "objno 0 0" in Path("answer").read_text()
    assert not Path("ring.sol").exists()
    assert "it is the model" in nadir("-oring.nl", "ring.nl", code=1)


def test_wantsol(nadir):
    assert "optimal" in nadir("ring.nl").splitlines()[-1]
    assert not Path("ring.sol").exists()
    printed = nadir("ring.nl", "log_level=0", "wantsol=15").split()
    assert printed[::2] == ["variable", "x[0]", "x[1]", "constraint", "c[0]", "c[1]"]
    assert [float(printed[k]) for k in (3, 9)] == pytest.approx([1, -1], abs=1e-6)
    assert Path("ring.sol").exists()
