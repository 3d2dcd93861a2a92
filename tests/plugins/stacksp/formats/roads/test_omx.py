"""Trips in OMX files, as openmatrix writes them."""

import sys

import numpy as np
import openmatrix
import pytest

from stackelberg import InputError, read

LINKS = "from,to,cost,priced\n1,2,2,yes\n1,2,9,no\n2,1,1,no\n"
CARS = [[7, 100], [5, 0]]


@pytest.fixture
def folder(files):
    def save(matrices, lookups=(), **tables):
        path = files(**{"links": LINKS} | tables)
        with openmatrix.open_file(str(path / "demand.omx"), "w") as file:
            for name, matrix in matrices.items():
                file[name] = np.array(matrix, float)
            for name, entries in dict(lookups).items():
                file.create_mapping(name, entries)
        return path

    return save


def test_one_matrix_with_or_without_its_zones(folder, revenue, caplog):
    assert revenue(folder({"cars": CARS}, {"taz": [2, 1], "district": [1, 1]})) == 35
    assert not caplog.text
    assert revenue(folder({"cars": CARS})) == 700
    assert "taken to be zones 1, 2" in caplog.text


def test_several_matrices_need_a_word_or_classes(folder, revenue):
    matrices = {"cars": CARS, "trucks": [[0, 10], [np.nan, 0]], "time": [[0, 2], [1, 0]]}
    path = folder(matrices)
    with pytest.raises(InputError, match=r"demand\.omx: it has the matrices cars, time, trucks"):
        read(path)
    assert revenue(path, options={"matrices": "cars, trucks"}) == 770
    assert revenue(folder(matrices, classes="class,toll_factor\ncars,1\ntrucks,2\n")) == 700


@pytest.mark.parametrize(
    ("matrices", "lookups", "message"),
    [
        ({"m": [[0, -1], [0, 0]]}, {}, "matrix 'm', from 1 to 2: the demand must be"),
        ({"m": [[0, 1, 2], [0, 0, 0]]}, {}, "is not square"),
        ({"m": CARS}, {"one": [1, 2], "two": [2, 1]}, "name the one with the zones"),
        ({"m": CARS}, {"taz": [1, 3]}, "from 1 to 3: destination '3' is not a node"),
    ],
)
def test_faults(folder, matrices, lookups, message):
    with pytest.raises(InputError, match=message):
        read(folder(matrices, lookups))


def test_a_damaged_file_and_a_missing_library(folder, monkeypatch):
    path = folder({"cars": CARS})
    (path / "demand.omx").write_bytes((path / "demand.omx").read_bytes()[:200])
    with pytest.raises(InputError, match="no OMX file, or it is damaged"):
        read(path)
    monkeypatch.setitem(sys.modules, "openmatrix", None)
    with pytest.raises(InputError, match="needs the extra 'omx'"):
        read(path)
