"""A way to read tables that are written on one line, with a slash between rows."""

import pytest

import stackelberg


@pytest.fixture
def inspect(tmp_path):
    def inspect(customers, segments=None, *, per_direction=None, **arguments):
        (tmp_path / "customers.csv").write_text(customers.replace("/", "\n"))
        if segments is not None:
            (tmp_path / "segments.csv").write_text(segments.replace("/", "\n"))
        if per_direction is not None:
            arguments["options"] = {"per_direction": per_direction}
        return stackelberg.inspect(tmp_path, **arguments)

    return inspect


@pytest.fixture
def read(inspect):
    return lambda *tables, **arguments: inspect(*tables, **arguments).game
