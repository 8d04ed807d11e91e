"""Runs `mullion tiles`, and reads what it wrote with decoders that aren't ours."""

import base64
import gzip
import json
import math
import os
import sqlite3
import subprocess
import tempfile
import unittest
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from osgeo import gdal, ogr, osr

gdal.UseExceptions()

HERE = Path(__file__).resolve().parent
TOWN = HERE.parents[2] / "datasets" / "town.geojson"
DATA = Path(os.environ["MULLION_DATA_DIR"])
MULLION = os.environ["MULLION"]
EXTENT = 4096
BUFFER = 80
POINT, LINE, POLYGON = 1, 2, 3

needs_data = unittest.skipUnless((DATA / "roads").exists(), f"no real data in {DATA}")


def node(*arguments, text=""):
    return json.loads(subprocess.check_output(["node", HERE / "decode.mjs", *arguments], input=text.encode()))


def rows_of(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def tiles_of(path):
    """The uncompressed bytes of each "z/x/y"."""
    if path.suffix == ".pmtiles":
        return {name: base64.b64decode(text) for name, text in node("archive", path)["tiles"].items()}
    if path.suffix == ".mbtiles":
        rows = rows_of(path, "SELECT zoom_level, tile_column, tile_row, tile_data FROM tiles")
        return {f"{z}/{x}/{2 ** z - 1 - row}": gzip.decompress(data) for z, x, row, data in rows}
    return {str(file.relative_to(path).with_suffix("")): file.read_bytes() for file in path.glob("*/*/*")}


def decoded(tiles):
    return node(
        "tiles", text=json.dumps({name: base64.b64encode(data).decode() for name, data in tiles.items()})
    )


def place_of(name):
    return tuple(map(int, name.split("/")))


def world_units(longitude, latitude, zoom):
    size = EXTENT * 2**zoom
    northing = math.asinh(math.tan(math.radians(max(-89.9, min(89.9, latitude)))))
    return (longitude + 180) / 360 * size, (1 - northing / math.pi) / 2 * size


def tile_at(longitude, latitude, zoom):
    x, y = world_units(longitude, latitude, zoom)
    return f"{zoom}/{int(x // EXTENT)}/{int(y // EXTENT)}"


def geometry(kind, coordinates):
    return ogr.CreateGeometryFromJson(json.dumps({"type": kind, "coordinates": coordinates}))


def ring(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def square(x, y, margin):
    return geometry(
        "Polygon",
        [
            ring(
                x * EXTENT - margin, y * EXTENT - margin, (x + 1) * EXTENT + margin, (y + 1) * EXTENT + margin
            )
        ],
    )


def area(path):
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(path, path[1:])) / 2


def shape_of(feature, x, y):
    """In the units of the whole zoom. As the specification says, a ring of positive area starts a polygon."""
    paths = [[[u + x * EXTENT, v + y * EXTENT] for u, v in path] for path in feature["paths"]]
    if feature["type"] == POINT:
        return geometry("MultiPoint", [path[0] for path in paths])
    if feature["type"] == LINE:
        return geometry("MultiLineString", paths)
    polygons = []
    for path, own in zip(paths, feature["paths"]):
        if area(own) > 0:
            polygons.append([])
        polygons[-1].append(path)
    return geometry("MultiPolygon", polygons)


def vertices_of(shape):
    parts = (shape.GetGeometryRef(i) for i in range(shape.GetGeometryCount()))
    return (shape.GetPoints() or []) + [vertex for part in parts for vertex in vertices_of(part)]


def is_near(shape, other, units):
    """A buffer decides quickly, but GEOS leaves gaps in that of a tiny loop."""
    if shape.Within(other.Buffer(units, 8)):
        return True
    dense = shape.Clone()
    dense.Segmentize(0.1)
    return shape.GetDimension() < 2 and all(
        geometry("Point", p).Distance(other) <= units for p in vertices_of(dense)
    )


def true_shapes(layer, zoom, key=ogr.Feature.GetFID, longest_edge=None):
    """Each feature as GDAL reads and projects it, in the units of the whole zoom."""
    size = EXTENT * 2**zoom
    metres = 2 * math.pi * 6378137 / size
    source = layer.GetSpatialRef()
    target = osr.SpatialReference()
    target.ImportFromEPSG(3857)
    to_metres = osr.CoordinateTransformation(source, target)

    def scale(shape):
        for i in range(shape.GetGeometryCount()):
            scale(shape.GetGeometryRef(i))
        for i, (x, y, *_) in enumerate(shape.GetPoints() or []):
            shape.SetPoint_2D(i, size / 2 + x / metres, size / 2 - y / metres)

    shapes = {}
    for feature in layer:
        shape = feature.GetGeometryRef().Clone()
        if longest_edge:
            shape.Segmentize(longest_edge)
        shape.Transform(to_metres)
        scale(shape)
        shapes[key(feature)] = shape
    return shapes


def tiles_meeting(shapes, zoom):
    """The keys of the shapes that GEOS finds in each tile."""
    found = defaultdict(set)
    for key, shape in shapes.items():
        west, east, north, south = (int(side // EXTENT) for side in shape.GetEnvelope())
        for x in range(west, min(east + 1, 2**zoom)):
            for y in range(north, south + 1):
                if (west, north) == (east, south) or shape.Intersects(square(x, y, 0)):
                    found[f"{zoom}/{x}/{y}"].add(key)
    return found


class TileTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def mullion(self, *arguments, status=0, **options):
        """Returns the messages."""
        result = subprocess.run(
            [MULLION, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True, **options
        )
        self.assertEqual((result.returncode, result.stdout), (status, ""), result.stderr)
        return result.stderr

    def cut(self, *arguments, output="tiles"):
        self.messages = self.mullion("tiles", *arguments, "-o", output)
        return tiles_of(self.folder / output)

    def write_map(self, features, name="map.geojson", epsg=None):
        """A feature is its type, its coordinates and any other members."""
        collection = {
            "type": "FeatureCollection",
            "features": [
                {
                    "type": "Feature",
                    "properties": {},
                    "geometry": {"type": kind, "coordinates": coordinates},
                    **(members[0] if members else {}),
                }
                for kind, coordinates, *members in features
            ],
        }
        if epsg:
            collection["crs"] = {"type": "name", "properties": {"name": f"EPSG:{epsg}"}}
        (self.folder / name).write_text(json.dumps(collection))
        return self.folder / name

    def assert_well_formed(self, tiles):
        for name, features in tiles.items():
            self.assertTrue(features, name)
            for feature in features:
                self.assertEqual((feature["version"], feature["extent"]), (2, EXTENT))
                for path in feature["paths"]:
                    self.assertGreaterEqual(len(path), {POINT: 1, LINE: 2, POLYGON: 4}[feature["type"]])
                    self.assertTrue(all(a != b for a, b in zip(path, path[1:])), (name, feature))
                    self.assertTrue(all(-BUFFER <= u <= EXTENT + BUFFER for point in path for u in point))
                if feature["type"] == POLYGON:
                    self.assertTrue(shape_of(feature, 0, 0).IsValid(), (name, feature))

    def assert_true_to(self, shapes, tiles, zoom, key=lambda feature: feature["id"], units=1.01):
        """Every shape is in each tile that it meets, and neither is further from the other than `units`."""
        self.assert_well_formed(tiles)
        expected = tiles_meeting(shapes, zoom)
        self.assertTrue(expected)
        for name, keys in expected.items():
            self.assertLessEqual(keys, set(map(key, tiles.get(name, []))), name)
        for name, features in tiles.items():
            z, x, y = place_of(name)
            window = square(x, y, BUFFER - 2)
            for feature in features if z == zoom else []:
                shown, truth = shape_of(feature, x, y), shapes[key(feature)]
                near = truth.Intersection(square(x, y, BUFFER + 2))
                self.assertTrue(is_near(shown, near, units), (name, feature))
                inside = near.Intersection(window)
                if feature["type"] == POLYGON:  # A part that is thinner than a unit may be lost.
                    inside = inside.Buffer(-units, 8)
                self.assertTrue(inside.IsEmpty() or is_near(inside, shown, units), (name, feature))
