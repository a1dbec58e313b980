"""The programs that the package carries beside its extension."""

from pathlib import Path


def executable() -> str:
    """The path of the nadir executable, which solves .nl files."""
    return str(Path(__file__).parent / "bin" / "nadir")


def ipopt_executable() -> str:
    """The path of that executable under the name ipopt, for programs that are written for Ipopt."""
    return str(Path(__file__).parent / "nadir-ipopt" / "bin" / "ipopt")


def ipopt_library() -> str:
    """The path of libnadir_ipopt.so, for a client that loads Ipopt's C interface at run time."""
    return str(Path(__file__).parent / "lib" / "libnadir_ipopt.so")
