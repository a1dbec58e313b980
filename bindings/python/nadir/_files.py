"""The programs that the package carries beside its extension."""

from pathlib import Path


def executable() -> str:
    """The path of the nadir executable, which solves .nl files."""
    return str(Path(__file__).parent / "bin" / "nadir")


def ipopt_library() -> str:
    """The path of libnadir_ipopt.so, for a client that loads Ipopt's C interface at run time."""
    return str(Path(__file__).parent / "lib" / "libnadir_ipopt.so")
