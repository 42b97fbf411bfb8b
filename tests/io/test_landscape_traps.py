"""Rasters and places as GIS programs and ecologists save them."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import pmodulus as pm
from pmodulus.io.rasters import read_cells

WITH_A_HOLE = np.array([[1, 2, 3], [4, 255, 6], [7, 8, 9]], "u1")
SHOWN = np.where(WITH_A_HOLE == 255, 0, 255).astype("u1")


def grid(rows, name="land.asc", left=0, bottom=0, size="cellsize 1", more=""):
    lines = rows.split("/")
    header = f"ncols {len(lines[0].split())}\nnrows {len(lines)}\n"
    header += f"xllcorner {left}\nyllcorner {bottom}\n{size}\n{more}"
    Path(name).write_text(header + "\n".join(lines) + "\n")
    return name


def tiff(*bands, mask=None, **profile):
    rasterio = pytest.importorskip("rasterio")
    height, width = bands[0].shape
    profile = {"transform": rasterio.Affine(1, 0, 10, 0, -1, 50)} | profile
    with (
        warnings.catch_warnings(action="ignore"),
        rasterio.open(
            "land.tif", "w", "GTiff", width, height, len(bands), dtype=bands[0].dtype, **profile
        ) as file,
    ):
        file.write(np.array(bands))
        if mask is not None:
            file.write_mask(mask)
    return "land.tif"


def across(name):
    with warnings.catch_warnings(action="error", category=UserWarning):
        return 1 / pm.modulus(pm.read(name), pm.Paths((0, 0), (2, 2))).value


@pytest.mark.parametrize(
    ("text", "names", "said"),
    [
        ("Site_ID,Lat,Long/a,0.5,2.5/b,2.5,2.5", "ab", "'Site_ID', x from 'Long', y from 'Lat'"),
        ("Population,Latitude,Longitude/a,0.5,2.5/b,2.5,2.5", "ab", "x from 'Longitude'"),
        ("id,lat_dd,lon_dd/a,0.5,2.5/b,2.5,2.5", "ab", "x from 'lon_dd'"),
        ("id,decimalLatitude,decimalLongitude/a,0.5,2.5/b,2.5,2.5", "ab", "y from 'decimalLat"),
        ("X,Y,FID/2.5,0.5,0/2.5,2.5,1", "01", "named by 'FID'"),
        ("Sample,Longitude,Latitude,Elevation/a,2.5,0.5,1/b,2.5,2.5,1", "ab", "named by 'Sample'"),
        ("x,y/2.5,0.5/2.5,2.5", "12", "numbered from 1"),
        ("y x height/0.5 2.5 7/2.5 2.5 7", "12", "numbered from 1"),
        ("Den;UTM_N (m);UTM_E (m)/a;0,5;2,5/b;2,5;2,5", "ab", "x from 'UTM_E (m)'"),
        ("id,y,x/,(m),(m)/a,0.5,2.5/b,2.5,2.5", "ab", "x from 'x'"),
        ("# id lat lon/a 0.5 2.5/b 2.5 2.5", "ab", "x from 'lon'"),
        ("# x and y in metres/a 2.5 0.5/b 2.5 2.5", "ab", "no header"),
        ("X,site,lat,lon/1,a,0.5,2.5/2,b,2.5,2.5", "ab", "x from 'lon'"),
        ("id,lon,lat,East,North/a,15,60,2.5,0.5/b,15,61,2.5,2.5", "ab", "x from 'East'"),
    ],
)
def test_a_header_says_which_columns_are_which(run, text, names, said):
    Path("sites.csv").write_text(text.replace("/", "\n"))
    outcome = run(f"pairs {grid('1 1 9/1 1 9/1 1 9')} --places sites.csv --json")
    facts = json.loads(outcome.stdout)
    assert facts["distances"][0][1] == pytest.approx(2.07129, abs=1e-5)
    assert facts["places"] == list(names) and said in outcome.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,first,second/a,0.5,2.5/b,2.5,2.5", "Call them x"),
        ("id,row,col/a,0,2/b,2,2", "Call them x"),
        ("id,x_old,x_new,y/a,0.5,2.5,1/b,2.5,2.5,2", "could be x and y"),
    ],
)
def test_a_header_that_does_not_say_is_asked_about(run, text, message):
    Path("sites.csv").write_text(text.replace("/", "\n"))
    outcome = run(f"pairs {grid('1 1 9/1 1 9/1 1 9')} --places sites.csv")
    assert outcome.exit_code == 2 and message in outcome.stderr


def test_nodata_in_an_aux_xml():
    Path(tiff(WITH_A_HOLE) + ".aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><NoDataValue>2.55E+02</NoDataValue>'
        "</PAMRasterBand></PAMDataset>"
    )
    assert across("land.tif") == pytest.approx(6.31711, abs=1e-5)


@pytest.mark.parametrize("kind", ["msk", "alpha", "alpha and nodata", "mask and nodata"])
def test_masks(kind):
    rasterio = pytest.importorskip("rasterio")
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=kind != "msk"):
        if kind == "msk":
            tiff(WITH_A_HOLE, mask=SHOWN)
        elif kind == "mask and nodata":
            tiff(WITH_A_HOLE, mask=np.full_like(SHOWN, 255), nodata=255)
        else:
            tiff(WITH_A_HOLE, SHOWN, alpha="yes", nodata=99 if "nodata" in kind else None)
    assert Path("land.tif.msk").exists() == (kind == "msk")
    assert across("land.tif") == pytest.approx(6.31711, abs=1e-5)


def test_a_world_file_and_a_projection_place_a_plain_tiff():
    name = tiff(WITH_A_HOLE, transform=None)
    Path("land.TFW").write_text("10\n0\n0\n-10\n105\n225\n")
    Path("land.prj").write_text('PROJCS["mine"]\n')
    found = read_cells(Path(name).read_bytes(), name)[1]
    assert (found.extent, found.projection) == ((100, 130, 200, 230), 'PROJCS["mine"]')


def test_a_sidecar_cannot_lead_to_other_files():
    vrt = (
        '<VRTDataset rasterXSize="3" rasterYSize="3"><VRTRasterBand dataType="Byte"/></VRTDataset>'
    )
    Path(tiff(WITH_A_HOLE) + ".msk").write_text(vrt)
    with pytest.raises(pm.InputError, match="msk file is damaged"):
        pm.read("land.tif")
    Path("land.tif.msk").rename("other.vrt")
    Path("land.tif.aux.xml").write_text(
        '<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">other.vrt</MDI>'
        "</Metadata></PAMDataset>"
    )
    with pytest.raises(pm.InputError, match="names another file"):
        pm.read("land.tif")


@pytest.mark.parametrize(
    ("value", "kind", "named"),
    [(3.4e38, "f4", "3.4e+38"), (np.finfo("f4").max, "f4", "3.4e+38"), (65535, "u2", "65535")],
)
def test_undeclared_nodata_is_named_and_can_be_declared(run, value, kind, named):
    name = tiff(np.array([[1, value, 1]], kind))
    with pytest.warns(UserWarning, match="usual NODATA"):
        assert pm.read(name).n_nodes == 3
    assert named in run(f"info {name}").output
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert pm.read(name, nodata=float(named)).n_nodes == 2


def test_the_largest_double_is_refused_with_advice_that_works():
    name = grid("1 1.7976931348623157e308 1")
    with pytest.raises(pm.InputError, match=r"1\.79e\+308"):
        pm.read(name)
    assert pm.read(name, nodata=1.79e308).n_nodes == 2


def test_cells_of_0_or_less_are_counted(run):
    name = grid("1 0 1 -3 -9999", more="NODATA_value -9999\n")
    assert "2 cells of 0 or less" in run(f"info {name}").output


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": "dx 10\ndy 30"}, "3 times as high as wide"),
        ({"size": "cellsize 0.001", "left": 15, "bottom": 60}, "degrees.* 2 times as high as wide"),
    ],
)
def test_cells_that_are_not_square(options, message):
    with pytest.warns(UserWarning, match=message):
        graph = pm.read(grid("1 2/3 4", **options))
    assert graph.weights.tolist() == pm.raster_graph([[1, 2], [3, 4]]).weights.tolist()


def test_the_projection_says_whether_it_is_in_degrees():
    name = grid("1 2", bottom=59.5)
    Path("land.prj").write_text('GEOGCS["WGS 84"]')
    with pytest.warns(UserWarning, match="is in degrees"):
        pm.read(name)
    Path("land.prj").write_text('PROJCS["UTM",GEOGCS["WGS 84"]]')
    with warnings.catch_warnings(action="error"):
        pm.read(grid("1 2", bottom=60, size="cellsize 0.5"))


@pytest.mark.parametrize(
    "text",
    [
        "ncols 3/nrows 1/xllcorner -10.5/yllcorner 1/cellsize .5/NODATA_value -1.#INF/2 -1.#INF 6",
        "north: 1:30N/south: 1N/east: 9W/west: 10:30:00W/rows: 1/cols: 3/2 * 6",
        "north: 1.5/south: 1/east: -9/west: -10.5/rows: 1/cols: 3/null: 9/type: int/"
        "multiplier: 2/1 9 3",
    ],
)
def test_esri_on_windows_and_grass(text):
    values, found = read_cells(text.replace("/", "\n").encode(), "land.asc")
    np.testing.assert_array_equal(values, [[2, np.nan, 6]])
    assert found.extent == (-10.5, -9, 1, 1.5)


def test_a_declared_fraction_matches_32_bit_cells():
    assert pm.read(tiff(np.array([[1, 999.9, 1]], "f4")), nodata=999.9).n_nodes == 2
    with pytest.raises(pm.InputError, match="nodata"):
        pm.read("land.tif", nodata="none")


def test_undeclared_nodata_in_a_grid_of_patches():
    with pytest.warns(UserWarning, match="255, in 1 cell, is a usual NODATA"):
        graph = pm.read(grid("1 1 1"), nodes=grid("3 0 255", "patches.asc"))
    np.testing.assert_array_equal(graph.node_data["patch"], [3, np.nan, 255])


def test_a_map_does_not_overwrite_the_projection_of_another_file(run):
    Path("land.prj").write_text('PROJCS["ours"]')
    Path("sites.prj").write_text('GEOGCS["theirs"]')
    outcome = run(f"pairs {grid('1 1')} --node 0,0 --node 0,1 --map sites.asc")
    assert outcome.exit_code == 2 and "sites.prj" in outcome.stderr
    assert Path("sites.prj").read_text() == 'GEOGCS["theirs"]'
