"""Runs the command and KLayout on the same file, and puts their answers in the same form."""

import collections
import csv
import io
import os
import random
import re
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

import klayout.db as db

DATA = Path(os.environ["MULLION_DATA_DIR"])
needs_data = unittest.skipUnless((DATA / "layouts").exists(), f"no real data in {DATA}")
GEOMETRY = db.Shapes.SBoxes | db.Shapes.SPolygons | db.Shapes.SPaths
EVERYWHERE = db.Box(-2**30, -2**30, 2**30, 2**30)


def mullion(*arguments, stdin=None, check=True):
    command = [os.environ["MULLION"], *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True)
    if check and result.returncode != 0:
        raise AssertionError(f"{arguments}: {result.stderr}")
    return result


def read_with_klayout(path, lefs=(), net_property=None):
    """A DEF's shapes come on their LEF layers, whatever their purpose, without outlines and labels."""
    options = db.LoadLayoutOptions()
    lefdef = options.lefdef_config
    lefdef.lef_files = [str(lef) for lef in lefs]
    lefdef.read_lef_with_def = False
    lefdef.macro_resolution_mode = 1
    lefdef.net_property_name = net_property  # Shapes with different properties would not merge.
    for kind in ("cell_outlines", "placement_blockages", "regions", "labels", "lef_labels"):
        setattr(lefdef, "produce_" + kind, False)
    options.lefdef_config = lefdef
    options.warn_level = 0
    layout = db.Layout()
    layout.read(str(path), options)
    return layout


class Chip:
    """One top cell of a file, with the arguments that make the command read the same."""

    def __init__(self, path, lefs=(), layout=None, top=None):
        self.layout = layout or read_with_klayout(path, lefs)
        self.is_def = ".def" in Path(path).suffixes
        self.top = top or max(self.layout.top_cells(), key=lambda c: (not c.is_leaf(), not c.is_empty()))
        self.unit = Decimal(f"{self.layout.dbu:.12g}")
        self.source = [path, *([f"--lef={lef}" for lef in lefs] if self.is_def else ["--top", self.top.name])]
        self.layer_names = {index: self.layer_name(index) for index in self.layout.layer_indexes()}

    def layer_name(self, index):
        info = self.layout.get_info(index)
        return info.name.split(".")[0] if self.is_def else f"{info.layer}/{info.datatype}"

    def micrometres(self, box):
        return ",".join(f"{value * self.unit:f}" for value in (box.left, box.bottom, box.right, box.top))

    def polygons(self, window=None, depth=None):
        """The layer and placed polygon of each shape whose bounding box is near the window."""
        near = db.Box.world() if window is None else window.enlarged(3, 3) & self.top.bbox().enlarged(9, 9)
        shapes = db.RecursiveShapeIterator(self.layout, self.top, self.layout.layer_indexes(), near)
        shapes.shape_flags = GEOMETRY
        if depth is not None:
            shapes.max_depth = depth
        while self.layer_names and not shapes.at_end():
            yield self.layer_names[shapes.layer()], shapes.shape().polygon.transformed(shapes.trans())
            shapes.next()

    def hits(self, window=None, depth=None):
        return collections.Counter(
            (layer, canonical(polygon))
            for layer, polygon in self.polygons(window, depth)
            if window is None or touches(polygon, window))

    def regions(self, *layers):
        regions = collections.defaultdict(db.Region)
        for index, name in self.layer_names.items():
            if name in layers or not layers:
                regions[name].insert(self.top.begin_shapes_rec(index))
        return regions

    def windows(self, count, most_hits=300):
        """Of many sizes, lines and points too. Two in three have a corner exactly on a vertex."""
        generator = random.Random(1)
        extent = self.top.bbox()
        windows = []
        while len(windows) < count:
            x, y = generator.randint(extent.left, extent.right), generator.randint(extent.bottom, extent.top)
            reach = int(2 ** generator.uniform(0, max(extent.width(), extent.height(), 2).bit_length() - 2))
            width, height = (generator.choice([0, *[1, -1] * 3]) * generator.randint(0, reach) for _ in "xy")
            if len(windows) % 3 != 0:
                nearby = next(self.polygons(db.Box(x, y, x, y).enlarged(reach, reach)), None)
                if nearby is None:
                    continue
                vertex = nearby[1].point_hull(generator.randrange(max(1, nearby[1].num_points_hull())))
                x, y = vertex.x, vertex.y
            windows.append(db.Box(x, y, x + width, y + height))
        # The command's count only thins out the choice; what it finds is checked afterwards.
        while True:
            counts = self.our_counts(windows)
            large = [i for i, hits in enumerate(counts) if hits > most_hits * (40 if i % 200 == 0 else 1)]
            large = [i for i in large if windows[i].width() + windows[i].height() > 0]
            if not large:
                return windows
            for i in large:
                box = windows[i]
                windows[i] = db.Box(box.p1, box.p1 + db.Vector(box.width() // 8, box.height() // 8))

    def ask(self, windows, *arguments):
        rows = "".join(self.micrometres(window) + "\n" for window in windows)
        return mullion("query", *self.source, "--windows", "-", *arguments, stdin=rows).stdout

    def question(self, polygon):
        rings = [polygon.each_point_hull(), *map(polygon.each_point_hole, range(polygon.holes()))]
        texts = [[f"{p.x * self.unit:f} {p.y * self.unit:f}" for p in ring] for ring in rings]
        wkt = ",".join(f"({','.join([*text, text[0]])})" for text in texts)
        return ["query", *self.source, "--polygon", f"POLYGON ({wkt})"]

    def our_counts(self, windows, *arguments):
        return [int(line) for line in self.ask(windows, "--count", *arguments).split()]

    def our_hits(self, windows, *arguments):
        hits = [collections.Counter() for _ in windows]
        for row in rows_of(self.ask(windows, "-f", "csv", "--fields", "layer", *arguments)):
            hits[int(row["window"])][row["layer"], canonical(self.polygon_of(row))] += 1
        return hits

    def polygon_of(self, row):
        wkt = next(value for name, value in row.items() if name.lower() == "wkt")
        steps = [round(float(number) / self.layout.dbu) for number in re.findall(r"[-\d][-+.\de]*", wkt)]
        return db.Polygon([db.Point(x, y) for x, y in zip(steps[:-2:2], steps[1:-2:2])], True)

    def our_regions(self, *arguments):
        regions = collections.defaultdict(db.Region)
        for row in self.our_rows("layer", *arguments):
            regions[row["layer"]].insert(self.polygon_of(row))
        return regions

    def our_rows(self, fields, *arguments):
        return rows_of(self.ask([EVERYWHERE], "-f", "csv", "--fields", fields, *arguments))


def rows_of(text):
    csv.field_size_limit(1 << 30)
    return csv.DictReader(io.StringIO(text))


def touches(polygon, window):
    """Polygon.touches rounds the points where it cuts slanted edges, so it takes near misses for hits."""
    if polygon.is_box() or not polygon.bbox().touches(window):
        return polygon.bbox().touches(window)
    corners = [db.Point(x, y) for x in (window.left, window.right) for y in (window.bottom, window.top)]
    return polygon.inside(window.p1) or any(
        edge.bbox().touches(window) and abs(sum(edge.side_of(corner) for corner in corners)) < 4
        for edge in polygon.each_edge())


def canonical(polygon):
    """Equal for polygons that differ only in their first vertex, direction or redundant vertices."""
    polygon.compress(True)
    vertices = polygon.to_s()[1:-1].split(";")
    return " ".join(sorted(vertices))


class Comparison(unittest.TestCase):
    maxDiff = 2000

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def assert_same_hits(self, chip, windows, depth=None):
        """Returns how many each window has."""
        arguments = [] if depth is None else ["--depth", depth]
        ours = chip.our_hits(windows, *arguments)
        counts = [sum(hits.values()) for hits in ours]
        self.assertEqual(chip.our_counts(windows, *arguments), counts)
        for window, hits in zip(windows, ours):
            theirs = chip.hits(window, depth)
            if hits != theirs:
                self.fail(f"{chip.source} {window}: only ours {list(hits - theirs)[:2]}, "
                          f"only theirs {list(theirs - hits)[:2]}")
        return counts

    def assert_tiles_make_up(self, chip, side, *layers):
        """Each tile must also keep to its window, and hold the manifest's hits, some in several parts."""
        size = f"{side * chip.unit:f}"
        mullion("tiles", *chip.source, "--grid", f"{size},{size}", "-o", self.folder / "tiles",
                *(f"--layer={layer}" for layer in layers))
        union = collections.defaultdict(db.Region)
        rows = list(rows_of((self.folder / "tiles/manifest.csv").read_text()))
        self.assertGreater(len(rows), 3)
        for row in rows:
            tile = Chip(self.folder / f"tiles/{row['name']}.gds")
            window = db.Box(0, 0, side, side).moved(*(int(i) * side for i in row["name"].split("_")))
            self.assertEqual([Decimal(row[edge]) / chip.unit for edge in ("xmin", "ymin", "xmax", "ymax")],
                             [window.left, window.bottom, window.right, window.top])
            self.assertTrue(tile.top.bbox().inside(window))
            shapes = sum(tile.top.shapes(index).size() for index in tile.layer_names)
            self.assertGreaterEqual(shapes, int(row["count"]))
            for layer, region in tile.regions().items():
                union[layer] += region
        self.assert_same_areas(union, chip.regions(*layers), slack=1)

    def assert_same_areas(self, ours, theirs, slack=0):
        """`slack` is the width in grid steps of a sliver that may differ along a slanted edge."""
        self.assertTrue(any(not region.is_empty() for region in theirs.values()))
        for layer in {*ours, *theirs}:
            difference = ours[layer] ^ theirs[layer]
            if slack and not theirs[layer].non_rectilinear().is_empty():
                difference = difference.sized(-slack)
            self.assertTrue(difference.is_empty(), f"{layer} differs in {difference.to_s(3)}")
