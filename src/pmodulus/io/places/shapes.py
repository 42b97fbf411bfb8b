"""The places of a raster, as the points and polygons of a GIS file."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...graphs.columns import is_missing
from ...graphs.raster import CellLabels, Grid
from ...support.arrays import Ints
from ...support.words import counted
from ..rasters.geotiff import rasterio_at_work
from ..rasters.patches import extent_text
from ..readers.faults import Fault, listed, quoted
from ..readers.options import chosen_by_name
from .coordinates import WGS84, cell_under, converted, is_on_the_globe, outside_the_map, system_name
from .features import Features


def shapes_as_places(
    features: Features, grid: Grid, name_field: str | None, say: Callable[[str], Any]
) -> dict[str, CellLabels]:
    """Each place's cells. Features of one name are one place."""
    import shapely

    if not features.shapes:
        raise Fault("it lists no place.")
    names, naming = _names(features, name_field)
    for name, shape in zip(names, features.shapes, strict=True):
        if not shape or not np.isfinite(shapely.get_coordinates(shape)).all():
            raise Fault(f"place {quoted(name)} has no shape. Draw it or delete it.")
        if 1 in shapely.get_dimensions(shapely.get_parts(shape)):
            raise Fault(f"place {quoted(name)} is a line. Buffer it, to make it a polygon.")
    shapes, system = features.shapes, features.system
    if system is None and features.is_geojson and is_on_the_globe(shapely.get_coordinates(shapes)):
        system = WGS84
    if system is not None and grid.projection:
        shapes = shapely.transform(shapes, lambda points: converted(points, system, grid))
        placing = f"coordinates in {system_name(system)}, put on the raster's system"
    else:
        lacking = "it" if grid.projection else "the raster"
        placing = f"coordinates taken as they are, since {lacking} names no projection"
    places: dict[str, list[Ints]] = {}
    for name, shape in zip(names, shapes, strict=True):
        parts = shapely.get_parts(shape) if "Polygon" not in shape.geom_type else [shape]
        found = [_cells(part, grid) for part in parts]
        if not all(map(len, found)):
            where = f"with {extent_text(*np.take(shape.bounds, [0, 2, 1, 3]))} ({placing})"
            raise Fault(outside_the_map(name, where, grid))
        places.setdefault(name, []).extend(found)
    rim = shapely.MultiPoint(grid.corners).convex_hull.buffer(abs(grid.transform[0]) / 2)
    n_cut = int((~shapely.covers(rim, shapely.convex_hull(shapes))).sum())
    cut = f"; {n_cut:,} cut at the edge of the map" * bool(n_cut)
    say(f"{counted(len(shapes), 'shape')}, {naming}; {placing}{cut}")
    return {name: CellLabels(grid, np.unique(np.hstack(each))) for name, each in places.items()}


def _names(features: Features, asked: str | None) -> tuple[list[str], str]:
    """Each feature's name, and where that came from."""
    fields, count = features.fields, len(features.shapes)
    if asked is None:
        # A GIS gives each new layer an id, which stays blank or 0 until somebody fills it in.
        usual = (field for word in ("id", "name") for field in fields if field.lower() == word)
        field = next((each for each in usual if len(set(map(_text, fields[each]))) > 1), None)
    else:
        field = list(fields)[chosen_by_name(asked, list(fields), "--place-name")]
    if field is None:
        others = f" (--place-name picks one of {listed(list(fields))})" * bool(fields)
        return [str(at + 1) for at in range(count)], f"numbered from 1{others}"
    names = list(map(_text, fields[field]))
    if "" in names:
        raise Fault(
            f"shape {names.index('') + 1} has no {quoted(field)}. Fill it in, or give --place-name "
            f"another of {listed(list(fields))}."
        )
    return names, f"named by {quoted(field)}"


def _text(value: Any) -> str:
    if is_missing(value):
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _cells(shape: Any, grid: Grid) -> Ints:
    """Those whose centres a polygon holds, or else the one under the shape; none off the map."""
    import shapely

    if shape.geom_type.endswith("Polygon"):
        if len(held := _centres_within(shape, grid)):
            return held
        whole = shapely.MultiPoint(grid.corners).convex_hull
        on_map = shapely.make_valid(shape).intersection(whole)
        shape = on_map.representative_point() if on_map.area or not shape.area else shapely.Point()
    under = (cell_under(point, grid) for point in shapely.get_coordinates(shape))
    return np.array([row * grid.shape[1] + column for row, column in filter(None, under)], np.int64)


def _centres_within(polygon: Any, grid: Grid) -> Ints:
    import shapely

    in_cells = shapely.transform(polygon, lambda points: grid.rows_and_columns(points)[:, ::-1])
    around = np.floor(np.add(in_cells.bounds, [0, 0, 1, 1]))
    left, top, right, bottom = np.clip(around, 0, grid.shape[::-1] * 2).astype(int).tolist()
    if left == right or top == bottom:
        return np.zeros(0, np.int64)
    with rasterio_at_work("A polygon") as rasterio:
        from rasterio.features import rasterize

        # The scale is only there because rasterio warns of a transform that changes nothing.
        scaled = shapely.transform(in_cells, lambda points: (points - (left, top)) * (2, -2))
        window = rasterio.Affine.scale(2, -2)
        inside = rasterize([scaled], (bottom - top, right - left), transform=window, dtype="uint8")
    rows, columns = np.nonzero(inside)
    return (rows + top) * grid.shape[1] + columns + left
