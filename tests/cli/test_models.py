"""The .nl files that the executable takes, and those that it refuses."""

import re
import struct
from pathlib import Path

import pytest

DEEPEST_NESTING = 50_000


def values(result):
    return [variable["value"] for variable in result["variables"]]


def binary(text, order):
    """A text model with no imported functions or suffixes, in the binary format."""
    lines = text.splitlines()
    lines[0] = "b" + lines[0][1:]
    lines[5] = f" 0 0 {1 if order == '<' else 2} 1"
    data, segment = "\n".join([*lines[:10], ""]).encode(), ""
    for line in lines[10:]:
        segment = line[0] if line[0].isalpha() else segment
        key = line[0] if line[0].isalpha() or segment in "rb" else ""
        fields = line[len(key) :].split()
        whole = len(fields) if key.isalpha() and key != "n" else int(not key)
        numbers = [*map(int, fields[:whole]), *map(float, fields[whole:])]
        data += key.encode() + struct.pack(f"{order}{whole}i{len(fields) - whole}d", *numbers)
    return data


@pytest.mark.parametrize(
    "encode",
    [
        pytest.param(lambda text: text.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(lambda text: text.replace("\n", "\r\n").encode("utf-16"), id="UTF-16"),
        pytest.param(lambda text: text.replace("\n", "\r\n").encode(), id="CRLF"),
        pytest.param(lambda text: text.replace("\n", "\t# note\n").encode(), id="comments"),
        pytest.param(lambda text: text.replace(" ", "\t").encode(), id="tabs"),
        pytest.param(lambda text: text.replace("\n", "\n\n # note\n ").encode(), id="empty lines"),
        pytest.param(lambda text: text.replace("n-2", "n-0.2D+1").encode(), id="Fortran"),
        pytest.param(lambda text: text.replace("n-2", f"n-2{'0' * 90}e-90").encode(), id="long"),
        pytest.param(lambda text: binary(text, "<"), id="little-endian"),
        pytest.param(lambda text: binary(text, ">"), id="big-endian"),
    ],
)
def test_same_answer_in_each_form(result, ring, encode):
    Path("a folder").mkdir()
    Path("a folder/my model.nl").write_bytes(encode(ring))
    assert values(result("a folder/my model.nl", "-AMPL")) == values(result("ring"))
    assert Path("a folder/my model.sol").exists()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: b"", "empty"),
        (lambda text: b"var x;\nminimize f: x^2;\n", "starts with g or b"),
        (lambda text: text[: text.index("G0")].encode(), "cut off"),
        (lambda text: binary(text, "<")[:-3], "byte .*cut off"),
        (lambda text: text.encode("utf-32"), "UTF-32"),
    ],
)
def test_bad_model_leaves_the_old_answer(nadir, ring, damage, cause):
    Path("bad.nl").write_bytes(damage(ring))
    Path("bad.sol").write_text("precious")
    assert re.search(cause, nadir("bad", "-AMPL", code=1))
    assert Path("bad.sol").read_text() == "precious"


@pytest.mark.parametrize(
    ("bounds", "crossed", "name"), [("0 -10 10", "0 10 -10", "depth"), ("1 2", "0 3 2", "c[0]")]
)
def test_crossed_bounds_are_infeasible(result, ring, bounds, crossed, name):
    Path("ring.nl").write_text(ring.replace(f"\n{bounds}\n", f"\n{crossed}\n"))
    Path("ring.col").write_text("depth\nwidth\n")
    answer = result("ring", "-AMPL")
    assert (answer["status"], values(answer)) == ("infeasible", [0.5, 0.25])
    assert re.search(
        f"(?s){re.escape(name)} leave no value.*objno 0 200", Path("ring.sol").read_text()
    )


def test_missing_model(nadir):
    assert "cannot read absent.nl: No such file" in nadir("absent", code=1)


def test_integers_are_refused_or_relaxed(nadir, result, ring):
    Path("mixed.nl").write_text(ring.replace("0 0 0 0 0\t# integer", "0 0 1 0 0\t#"))
    assert re.search("integer variables.*relax_integers", nadir("mixed", code=1))
    assert values(result("mixed", "relax_integers=yes")) == pytest.approx([1, 1])


def test_first_of_several_objectives(nadir, result, ring):
    Path("two.nl").write_text(ring.replace(" 2 2 1 0 1", " 2 2 2 0 1") + "O1 1\nn7\n")
    assert "first of 2 objectives" in nadir("two")
    assert result("two")["objective"] == pytest.approx(2)


def test_imported_function(nadir, result, build, monkeypatch):
    assert "AMPLFUNC" in nadir("imported", code=1)
    monkeypatch.setenv("AMPLFUNC", str(build / "tests/libnadir_imported.so"))
    assert values(result("imported")) == pytest.approx([3])


@pytest.mark.parametrize(
    "paths",
    ["my libraries", "'absent.so' \"my libraries/amplfunc.dll\"", "absent\r\n my libraries \n"],
)
def test_libraries_as_ampl_names_them(result, build, monkeypatch, paths):
    Path("my libraries").mkdir()
    Path("my libraries/amplfunc.dll").symlink_to(build / "tests/libnadir_imported.so")
    monkeypatch.setenv("AMPLFUNC", "absent.so")
    monkeypatch.setenv("ampl_funclibs", paths)
    assert values(result("imported")) == pytest.approx([3])


def test_imported_function_with_a_string(result, build, monkeypatch):
    monkeypatch.setenv("AMPLFUNC", str(build / "tests/libnadir_imported.so"))
    assert values(result("strings")) == pytest.approx([4, -4])


def test_nesting_up_to_its_limit(nadir, result, ring):
    Path("deep.nl").write_text(ring.replace("O0 0\n", "O0 0\n" + "o16\n" * (DEEPEST_NESTING - 10)))
    assert result("deep")["objective"] == pytest.approx(2)
    Path("deep.nl").write_text(ring.replace("O0 0\n", "O0 0\n" + "o16\n" * DEEPEST_NESTING))
    assert f"nested more than {DEEPEST_NESTING} deep" in nadir("deep", code=1)


def test_undefined_function_is_named(result):
    model = Path("domains.nl")
    model.write_text(model.read_text().replace("b\n3\n3\n", "b\n3\n1 -1\n"))
    Path("domains.row").write_text("root\r\nproduct\r\ncube\r\ncost\r\n")
    answer = result("domains")
    assert (answer["status"], answer["code"]) == ("undefined", 501)
    assert "root" in answer["message"]
