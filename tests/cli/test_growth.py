"""Ten times the file takes about ten times the memory, whatever its shape."""

import subprocess
from pathlib import Path

import pytest

SMALL = 4_000


def model(variables, segments, constraints=0, entries=0, definitions=0):
    return (
        f"g3 1 1 0\n{variables} {constraints} 1\n{constraints} 1\n0 0\n"
        f"{variables} {variables} {variables}\n0 0\n0 0 0 0 0\n{entries} 0\n0 0\n"
        f"{definitions} 0 0 0 0\n{segments}b\n" + "0 -1 2\n" * variables
    )


def long_sum(size):
    return model(size, f"O0 0\no54\n{size}\n" + "".join(f"o45\nv{j}\n" for j in range(size)))


def squared_sum(size):
    total = f"o54\n{size + 1}\nn-1\n" + "".join(f"v{j}\n" for j in range(size))
    return model(size, f"O0 0\no5\n{total}n2\n")


def deep_nesting(size):
    return model(1, "O0 0\n" + "o41\n" * size + "v0\n")


def doubling_definitions(size):
    """Each defined variable uses the one before it twice, so that they must stay shared."""
    chain = "".join(f"V{k + 1} 0 0\no2\no41\nv{k}\no46\nv{k}\n" for k in range(size))
    return model(1, f"{chain}O0 0\nv{size}\n", definitions=size)


def many_rows(size):
    rows = "".join(f"C{i}\no2\nv{i}\nv{i + 1}\n" for i in range(size))
    return model(size + 1, f"{rows}O0 0\no45\nv0\nr\n" + "1 1\n" * size, constraints=size)


SHAPES = [long_sum, squared_sum, deep_nesting, doubling_definitions, many_rows]


@pytest.mark.parametrize("shape", SHAPES)
def test_memory_grows_linearly(build, shape):
    def kilobytes(size):
        Path("model.nl").write_text(shape(size))
        command = ["time", "--format=%M", build / "nadir", "model.nl", "max_iter=1"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "too large" not in done.stdout
        return int(done.stderr)

    # Vectors grow in steps, and a megabyte of the small run can hide in the process's own memory.
    base = kilobytes(10)
    assert kilobytes(10 * SMALL) - base < 13 * (kilobytes(SMALL) - base + 1024)
