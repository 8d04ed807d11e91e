"""Whatever stands for windows, points or segments, as tables of numbers.

Geometries are read through `__geo_interface__` or `to_wkb`, so Shapely and GeoPandas are never imported.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Optional, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import UsageError


class HasGeoInterface(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]:
        """A GeoJSON object."""


Numbers = NDArray[np.float64]
Integers = NDArray[np.int64]
Geometry = Union[HasGeoInterface, Mapping[str, Any]]
Shapes = Union[ArrayLike, Geometry, Iterable[Optional[Geometry]]]

# The windows that aren't boxes, by their row: polygons of rings. A missing window has no polygon.
Outlines = dict[int, list[list[Numbers]]]

WKB_POINT, WKB_LINE, WKB_POLYGON = 1, 2, 3

COLUMN_NAMES = {
    "window": (
        "xmin ymin xmax ymax",
        "minx miny maxx maxy",
        "west south east north",
        "left bottom right top",
    ),
    "point": ("x y", "lon lat", "lng lat", "long lat", "longitude latitude", "easting northing"),
    "segment": ("x1 y1 x2 y2", "x0 y0 x1 y1"),
}


class Rows(NamedTuple):
    table: Numbers
    outlines: Outlines
    is_batch: bool

    def only(self, advice: str) -> Rows:
        if self.is_batch:
            raise UsageError(f"expected one, not a batch of {len(self.table)}; {advice}")
        return self

    def answer(self, values: NDArray[Any]) -> Any:
        """The array for a batch, and else its one value as a plain number."""
        return values if self.is_batch else values.item()


def numbers_of(value: Any, noun: str) -> Numbers:
    try:
        if np.ma.is_masked(value) or np.iscomplexobj(value):  # type: ignore[no-untyped-call]
            raise TypeError("some are masked or complex")
        numbers: Numbers = np.asarray(value, np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise UsageError(f"expected {noun} as numbers or as geometries: {error}") from None
    return numbers if numbers.flags.aligned else numbers.copy()


def _in_order(table: Any, noun: str) -> Any:
    """The columns of a DataFrame in the order that their names give, if they are all there."""
    columns = {str(column).strip().lower(): column for column in getattr(table, "columns", ())}
    for names in COLUMN_NAMES[noun]:
        if set(names.split()) == columns.keys():
            return table[[columns[name] for name in names.split()]]
    return table


def _rows_of(value: Any, width: int | None, noun: str) -> Rows:
    numbers = numbers_of(_in_order(value, noun), f"{noun}s")
    if width and numbers.shape == (0,):
        numbers = numbers.reshape(0, width)
    if numbers.ndim not in (1, 2) or numbers.shape[-1] != (width or numbers.shape[-1] or 1):
        raise UsageError(f"expected {width or 'd'} numbers for each {noun}, not the shape {numbers.shape}")
    return Rows(numbers.reshape(-1, numbers.shape[-1]), {}, numbers.ndim == 2)


def is_frame(value: Any) -> bool:
    """Whether it is a GeoDataFrame or a GeoSeries. It asks the class, as the properties do much work."""
    return hasattr(type(value), "__geo_interface__") and hasattr(type(value), "to_crs")


def is_geometry(value: Any) -> bool:
    return isinstance(value, Mapping) or is_frame(value) or hasattr(value, "__geo_interface__")


def crs_of(value: Any) -> str | None:
    """That of a frame, of its array of geometries, or of a result."""
    has_geometries = is_geometry(value) or hasattr(type(value), "to_crs")
    crs = getattr(value, "crs", None) if has_geometries else None
    return str(crs) if crs else None


def _geometry_of(value: Any) -> Any:
    """A GeoJSON geometry or collection, or None."""
    if value is None or getattr(value, "is_empty", False):
        return None
    geometry = getattr(value, "__geo_interface__", value)
    if not isinstance(geometry, Mapping) or "type" not in geometry:
        raise UsageError(f"expected a geometry, not {value!r:.80}")
    return _geometry_of(geometry.get("geometry")) if geometry["type"] == "Feature" else geometry


def _geometries_of(value: Any) -> tuple[list[Any], bool] | None:
    """The geometries and whether they are a batch, or None if the value may be numbers."""
    if is_frame(value):
        value = value.geometry
    elif is_geometry(value):
        geometry = _geometry_of(value)
        if geometry is None or geometry["type"] != "FeatureCollection":
            return [geometry], False
        value = geometry.get("features", [])
    elif isinstance(value, (list, tuple)) or getattr(getattr(value, "dtype", None), "kind", "") == "O":
        first: Any = next((item for item in value if item is not None), {})
        if not len(value) or not is_geometry(first):
            return None
    else:
        return None
    return [_geometry_of(item) for item in value], True


def _vertices_of(positions: Any, width: int = 2) -> Numbers:
    vertices = numbers_of(positions, "coordinates")
    if vertices.ndim != 2 or vertices.shape[1] < width or not len(vertices):
        raise UsageError(f"expected positions of {width} coordinates, not {positions!r:.80}")
    return np.ascontiguousarray(vertices[:, :width])


def _vertices_in_frame(value: Any, count: int, *header: int) -> Numbers | None:
    """n × count × 2, if it is a frame in which all well-known binary has this header. That is far quicker."""
    if not is_frame(value):
        return None
    start = struct.pack(f"<B{len(header)}I", 1, *header)
    blobs = value.geometry.to_wkb().tolist()
    if not all(isinstance(blob, bytes) and blob.startswith(start) for blob in blobs):
        return None
    records = np.frombuffer(b"".join(blobs), [("", f"V{len(start)}"), ("vertices", "<f8", (count, 2))])
    vertices: Numbers = records["vertices"].astype(np.float64)
    return vertices if np.isfinite(vertices).all() else None  # An empty point is NaN.


def _are_rectangles(rings: Numbers) -> bool:
    if rings.shape[1] != 5:
        return False
    numbers = rings.reshape(-1, 10)
    one_way, other_way = [0, 1, 4, 1, 4, 5, 0, 5, 0, 1], [0, 1, 0, 5, 4, 5, 4, 1, 0, 1]
    return bool(((numbers == numbers[:, one_way]).all(1) | (numbers == numbers[:, other_way]).all(1)).all())


def _window_of(geometry: Any) -> tuple[Any, list[list[Numbers]] | None]:
    """The bounds, and the polygons unless the window is all of its bounds."""
    coordinates = geometry.get("coordinates") if geometry else ()
    if coordinates is not None and not len(coordinates):
        return 0, []
    kind = geometry["type"]
    if kind in ("Polygon", "MultiPolygon") and coordinates is not None:
        parts = [coordinates] if kind == "Polygon" else coordinates
        polygons = [[_vertices_of(ring) for ring in rings] for rings in parts if len(rings)]
        if len(polygons) != 1 or len(polygons[0]) != 1 or not _are_rectangles(polygons[0][0][None]):
            return 0, polygons
        ends = polygons[0][0][0:3:2]
    elif kind in ("Point", "LineString"):
        ends = _vertices_of([coordinates] * 2 if kind == "Point" else coordinates)
        if len(ends) != 2 or (ends[0] != ends[1]).all() and np.isfinite(ends).all():
            raise UsageError("a line is a window only if it is horizontal or vertical; buffer it")
    else:
        raise UsageError(f"a window is a polygon or a point, not a {kind}")
    return np.sort(ends, axis=0).ravel(), None


def windows_of(value: Shapes, width: int = 4) -> Rows:
    rings = _vertices_in_frame(value, 5, WKB_POLYGON, 1, 5) if width == 4 else None
    if rings is not None and _are_rectangles(rings):
        return Rows(np.sort(rings[:, 0:3:2], axis=1).reshape(-1, 4), {}, True)
    found = _geometries_of(value) if width == 4 else None
    if found is None:
        return _rows_of(value, width, "window")
    geometries, is_batch = found
    rows = Rows(np.zeros((len(geometries), 4)), {}, is_batch)
    for row, geometry in enumerate(geometries):
        try:
            rows.table[row], polygons = _window_of(geometry)
        except UsageError as error:
            raise UsageError(f"window {row}: {error}" if is_batch else str(error)) from None
        if polygons is not None:
            rows.outlines[row] = polygons
    return rows


def points_of(value: Shapes, width: int | None) -> Rows:
    """Without a width an array has its own, and geometries are in the plane."""
    points = _vertices_in_frame(value, 1, WKB_POINT) if width in (None, 2) else None
    if points is not None:
        return Rows(points.reshape(-1, 2), {}, True)
    found = _geometries_of(value)
    if found is None:
        return _rows_of(value, width, "point")
    geometries, is_batch = found
    table = np.empty((len(geometries), width or 2))
    for row, geometry in enumerate(geometries):
        if geometry is None or geometry["type"] != "Point":
            raise UsageError(f"point {row} is {'a ' + geometry['type'] if geometry else 'missing'}")
        table[row] = _vertices_of([geometry.get("coordinates")], width or 2)
    return Rows(table, {}, is_batch)


def segments_of(value: Shapes) -> Numbers:
    lines = _vertices_in_frame(value, 2, WKB_LINE, 2)
    if lines is not None:
        return lines.reshape(-1, 4)
    found = _geometries_of(value)
    if found is None:
        return _rows_of(value, 4, "segment").table
    table = np.empty((len(found[0]), 4))
    for row, geometry in enumerate(found[0]):
        if geometry is None or geometry["type"] != "LineString" or len(geometry.get("coordinates", ())) != 2:
            raise UsageError(f"geometry {row} is no line of two vertices; mullion.open takes any geometries")
        table[row] = _vertices_of(geometry["coordinates"]).ravel()
    return table
