"""Workbooks, Parquet, matrices from NumPy and MATLAB, and rasters."""

import datetime
import gzip
import io
import pickle
import re
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import pmodulus as pm

MATRIX = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
PATH = [("1", "2", 2), ("2", "3", 3)]
GRID = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 3\n1 3\n"


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_sheet_with_a_title_and_a_margin(read):
    rows = [[None, "Survey"], [], [None, "From", "To", "Weight"], [None, 1.0, "007", 1.234]]
    reading = read(workbook(nodes=[["Id", "Age"], [1, 30]], links=rows))
    assert reading.triples == [("1", "007", 1.234)]
    assert "sheet 'links'" in reading.summary


def test_a_matrix_in_a_sheet(read):
    rows = [[None, "a", "b"], ["a", None, 2], ["b", 2]]
    assert read(workbook(m=rows)).triples == [("a", "b", 2)]


def test_choosing_a_sheet(read, refusal):
    book = workbook(May=[["a", "b"]], June=[["c", "d"]])
    assert "--sheet" in refusal(book)
    assert read(book, sheet="june").edges == read(book, sheet=3).edges == [("c", "d")]
    assert "'May', 'June'" in refusal(book, sheet="July")


def test_faults_of_a_workbook(refusal):
    book = workbook(s=[["source", "target", "weight"], ["a", "b", "=1+1"], ["b", "c", 1]])
    assert re.search("row 2: the weight .* no saved values", refusal(book))
    assert "damaged" in refusal(book[:-50])
    with zipfile.ZipFile(file := io.BytesIO(book), "a") as archive:
        archive.writestr("xl/extra.xml", '<!DOCTYPE x [<!ENTITY a "a">]><x/>')
    assert "entities" in refusal(file.getvalue())


def rewritten(book, part, change):
    source = zipfile.ZipFile(io.BytesIO(book))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            content = source.read(name)
            archive.writestr(name, change(content) if name.endswith(part) else content)
    return file.getvalue()


def test_every_kind_of_cell(read):
    runs = CellRichText(["Le ", TextBlock(InlineFont(b=True), "Havre")])
    rows = [
        ["source", "target", "since", "open", *[None] * 24, "far"],
        [runs, 12345678901234, datetime.date(2020, 2, 29), True, *[None] * 24, 0.25],
    ]
    reading = read(workbook(s=rows))
    assert reading.edges == [("Le Havre", "12345678901234")]
    values = reading.graph.edge_data.loc[0, ["since", "open", "far"]].tolist()
    assert values == ["2020-02-29 00:00:00", True, 0.25]


def test_a_sheet_as_other_programs_write_it(read):
    """Inline text with a phonetic reading, and cells that do not say where they are."""
    text = '<is><t>a</t><rPh sb="0" eb="1"><t>ah</t></rPh></is>'
    cells = f'<c t="inlineStr">{text}</c><c t="str"><v>b</v></c>'
    body = f"<sheetData><row>{cells}<c><f>1+1</f><v>2</v></c></row></sheetData>".encode()
    book = rewritten(
        workbook(s=[["x", "y"]]), "sheet2.xml", lambda old: re.sub(b"<sheetData.*Data>", body, old)
    )
    assert read(book).triples == [("a", "b", 2)]


def test_workbooks_in_threads_leave_the_warnings_alone(read):
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    book = workbook(s=[["source", "target"], *([i, i + 1] for i in range(200))])
    book = rewritten(book, "sheet2.xml", lambda old: old.replace(b"</worksheet>", extension))
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        before = list(warnings.filters)
        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(lambda _: len(read(book).edges), range(12))) == {200}
        assert (warnings.filters, heard) == (before, [])


def written(write, *values, **named):
    write(file := io.BytesIO(), *values, **named)
    return file.getvalue()


def parquet(table):
    pytest.importorskip("pyarrow")
    return written(table.to_parquet)


@pytest.mark.parametrize(
    "content",
    [
        written(np.save, MATRIX),
        written(np.save, MATRIX.astype(">f4")),
        written(np.savez_compressed, A=MATRIX, names=["a", "b", "c"]),
        written(scipy.sparse.save_npz, scipy.sparse.csc_array(MATRIX)),
        written(scipy.sparse.save_npz, scipy.sparse.dia_array(MATRIX)),
        written(scipy.io.savemat, {"A": MATRIX, "n": 3, "info": np.ones((3, 7))}),
        written(scipy.io.savemat, {"A": MATRIX.astype(float)}, format="4"),
        written(scipy.io.savemat, {"Problem": {"A": scipy.sparse.csc_array(MATRIX), "id": "x"}}),
    ],
    ids=range(8),
)
def test_saved_matrices(read, content):
    reading = read(content, "net.mat")
    assert (reading.triples, reading.directed) == (PATH, False)


def test_a_matlab_file_that_crashes_scipy(refusal):
    content = written(scipy.io.savemat, {"A": MATRIX.astype(float)})
    tag = np.array([9, MATRIX.size * 8], dtype="=u4").tobytes()  # doubles, and their bytes
    assert "damaged" in refusal(content.replace(tag, b"\0" + tag[1:]))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_saved_matrix_is_symmetric_up_to_its_own_rounding(read, dtype):
    matrix = np.array([[0, 0.3], [np.nextafter(dtype(0.3), dtype(1)), 0]], dtype)
    assert not read(written(np.save, matrix)).directed
    assert read(written(np.save, matrix + np.array([[0, 1e-3], [0, 0]], dtype))).directed


def test_entries_at_one_place_add_up_and_it_is_said(read):
    matrix = scipy.sparse.coo_array(([1, 3], ([0, 0], [1, 1])), shape=(2, 2))
    reading = read(written(scipy.sparse.save_npz, matrix))
    assert reading.triples == [("1", "2", 4)]
    assert "1 repeated value added up" in reading.summary


def test_one_of_several_matrices(read, refusal):
    content = written(np.savez, ties=MATRIX, twice=2 * MATRIX)
    assert "'ties', 'twice'. Choose with --relation" in refusal(content)
    assert read(content, relation="twice").weights == [4, 6]


def test_a_rectangular_array(read, refusal):
    content = written(np.save, np.array([[1.0, 2, 5], [2, 3, 6]]))
    assert "--format two-mode" in refusal(content)
    assert "--format edgelist" in refusal(content)
    assert len(read(content, format="two-mode").edges) == 6
    assert read(content, format="edgelist").triples == [("1", "2", 5), ("2", "3", 6)]


class Trap:
    def __reduce__(self):
        return Path("sprung").touch, ()


def test_nothing_is_unpickled(refusal):
    objects = np.array([[Trap()]])
    for content in (written(np.save, objects), written(np.savez, objects), pickle.dumps(Trap())):
        assert "could run any code" in refusal(content)
    assert not Path("sprung").exists()


def test_indices_outside_a_sparse_matrix(refusal):
    parts = {"data": [1.0], "indices": [10**6], "indptr": [0, 1, 1], "shape": (2, 2)}
    assert "damaged" in refusal(written(np.savez, format=b"csr", **parts))


def test_parquet(read):
    table = pd.DataFrame(
        {"tags": [["x"], []], "Source": [1, 2], "target": [2, 3], "weight": [0.1 + 0.2, 1234.5]},
        index=[7, 9],
    ).assign(road=["E4, north", None])
    reading = read(parquet(table))
    assert reading.triples == [("1", "2", 0.1 + 0.2), ("2", "3", 1234.5)]
    assert list(reading.graph.edge_data) == ["tags", "weight", "road"]
    assert reading.graph.edge_data["road"].tolist() == ["E4, north", None]
    labelled = pd.DataFrame(MATRIX, list("abc"), list("abc"))
    assert read(parquet(labelled)).triples == [("a", "b", 2), ("b", "c", 3)]


def test_parquet_without_its_extra(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert 'pip install ".[formats]"' in refusal(b"PAR1\0PAR1")


def test_a_raster_says_what_was_assumed(read):
    reading = read(gzip.compress(GRID.encode()))
    assert reading.graph.weights.tolist() == pm.raster_graph([[1, 3], [1, 3]]).weights.tolist()
    assert "defaults of --cells, --neighbors, --average" in reading.summary
    reading = read(GRID, cells="conductance", neighbors=4, average="resistance")
    assert sorted(reading.weights) == [1, 1.5, 1.5, 3]
    assert "assumed" not in reading.summary


@pytest.mark.parametrize("option", [{"cells": "resistance"}, {"neighbors": 4}, {"average": "x"}])
def test_options_of_rasters_are_for_rasters_alone(refusal, option):
    assert "applies to rasters" in refusal("a b\n", **option)


def test_a_raster_on_the_command_line(run):
    Path("land.asc").write_text(GRID)
    assert "4 nodes, 4 edges" in run("info land.asc --neighbors 4").output
    assert run("info land.asc --weight-as resistance").exit_code == 2
    assert "applies to files" in run("info example:kite --cells resistance").output
