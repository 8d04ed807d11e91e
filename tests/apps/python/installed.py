"""Uses each part of an installed package that needs a file of its own. install_test.sh runs it."""

import importlib.metadata
import sqlite3
import sys
from pathlib import Path

import mullion

assert mullion.__version__ == importlib.metadata.version("mullion")
assert mullion.SegmentIndex([[0, 0, 4, 3]]).query((1, 1, 2, 2)).tolist() == [0]

town = mullion.open("datasets/town.geojson")
hits = town.query(town.info()["extent"])
hits.save("town.gpkg")
assert mullion.open("town.gpkg").info()["features"] == len(hits) > 100
assert mullion.open("datasets/chip.gds").render(size=200).startswith(b"\x89PNG")
town.tiles("town.mbtiles", 0)
assert sqlite3.connect("town.mbtiles").execute("SELECT count(*) FROM tiles").fetchone() == (1,)

mapped = {Path(line.split()[-1]) for line in Path("/proc/self/maps").read_text().splitlines()}
ours = {path for path in mapped if "mullion" in path.name or path.parent.name == "mullion"}
assert {"gdal.so", "cairo.so", "sqlite.so", "libmullion_engine.so"} <= {path.name for path in ours}, ours
assert all(path.is_relative_to(Path(sys.prefix).resolve()) for path in ours), ours
