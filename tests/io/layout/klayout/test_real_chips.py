"""Every real layout: windows, totals, clips and densities against KLayout."""

import collections
import copy
import json
import os
import subprocess
from fractions import Fraction

from harness import (DATA, EVERYWHERE, GEOMETRY, Chip, Comparison, canonical, db, mullion, needs_data,
                     read_with_klayout, rows_of)

LAYOUTS = DATA / "layouts"
SRAM = LAYOUTS / "gds/RM_IHPSG13_1P_8192x32_c4.gds"
EXTRA_LEFS = {
    "caravel_clocking": ["sky130_ef_sc_hd__decap_12.lef"],
    "gcd_fill": [],
    "mgmt_protect": ["mprj_logic_high.lef", "mprj2_logic_high.lef", "mgmt_protect_hv.lef"],
}


def design(name, net_property=None):
    names = ["sky130hd.tlef", "sky130_fd_sc_hd_merged.lef", *EXTRA_LEFS[name]]
    path, lefs = LAYOUTS / f"def/{name}.def", [LAYOUTS / "def" / lef for lef in names]
    return Chip(path, lefs, read_with_klayout(path, lefs, net_property))


def klayout_clip(chip, window, without=()):
    clipped = chip.layout.cell(chip.layout.clip(chip.top.cell_index(), window))
    regions = collections.defaultdict(db.Region)
    for index, name in chip.layer_names.items():
        if not chip.layout.get_info(index).name.endswith(without):
            regions[name].insert(clipped.begin_shapes_rec(index))
    return regions


class RealChips(Comparison):
    def check(self, chip):
        windows = chip.windows(1000)
        counts = self.assert_same_hits(chip, windows)
        self.assertLess(counts.count(0), 500, "too few windows hit anything to tell")
        self.assert_same_hits(chip, windows[:50], depth=1)
        self.check_totals(chip)
        self.check_saved(chip, windows)
        busiest = sorted(zip(counts, range(len(windows))))[-4:]
        for window in (windows[i].enlarged(500, 500) for _, i in busiest):
            self.check_clip(chip, window)
            self.check_density(chip, window)

    def check_totals(self, chip):
        theirs = collections.Counter()
        for index, name in chip.layer_names.items():
            shapes = chip.top.begin_shapes_rec(index)
            shapes.shape_flags = GEOMETRY
            theirs[name] += db.Region(shapes).count()
        info = json.loads(mullion("info", *chip.source, "--json").stdout)
        ours = collections.Counter({layer["name"]: layer["shapes"] for layer in info["layers"]})
        self.assertEqual(+ours, +theirs)

    def check_saved(self, chip, windows):
        saved = copy.copy(chip)
        saved.source = [self.folder / "chip.mullion"]
        mullion("build", *chip.source, "-o", *saved.source)
        mullion("verify", *saved.source)
        self.assertTrue(saved.ask(windows, "--labels") == chip.ask(windows, "--labels", "--threads", 1))

    def check_clip(self, chip, window):
        expected = klayout_clip(chip, window)
        arguments = []
        numbers = {name: f"{number}/0" for number, name in enumerate(sorted(expected))}
        if chip.is_def:
            arguments = self.layer_map(numbers)
            expected = collections.defaultdict(db.Region, {numbers[name]: expected[name] for name in numbers})
        path = self.folder / "clip.gds"
        chip.ask([window], "--clip", "-o", path, *arguments)
        clip = Chip(path, layout=read_with_klayout(path))
        self.assertEqual(clip.unit, chip.unit)
        self.assert_same_areas(clip.regions(), expected, slack=1)

    def layer_map(self, numbers):
        (self.folder / "layers.txt").write_text("".join(f"{name} {numbers[name]}\n" for name in numbers))
        return ["--layer-map", self.folder / "layers.txt"]

    def check_density(self, chip, window):
        shares = {row["layer"]: float(row["share"]) for row in rows_of(chip.ask([window], "--density"))}
        for layer, region in klayout_clip(chip, window, without=".BLK").items():
            # KLayout rounds cuts and crossings onto the grid.
            slack = region.non_rectilinear().perimeter() / window.area() + 1e-12
            self.assertAlmostEqual(shares.get(layer, 0), region.area() / window.area(), delta=slack)


@needs_data
class Gds(RealChips):
    def test_every_file(self):
        paths = sorted((LAYOUTS / "gds").iterdir())
        self.assertGreaterEqual(len(paths), 6)
        for path in paths:
            with self.subTest(path.name):
                self.check(Chip(path))

    def test_the_large_sram_needs_little_memory(self):
        for question in (["--count"], ["--layer", "10/29", "-o", "/dev/null"]):
            command = ["/usr/bin/time", "-f", "%M", os.environ["MULLION"], "query", SRAM, *question]
            measured = subprocess.run([*command, "--bbox=-1e4,-1e4,1e4,1e4"], capture_output=True, check=True)
            self.assertEqual(measured.stdout, b"33246316\n" if question == ["--count"] else b"")
            self.assertLess(int(measured.stderr), 200 * 1024)


@needs_data
class Oasis(RealChips):
    def test_every_file(self):
        paths = sorted((LAYOUTS / "oas").iterdir())
        self.assertGreaterEqual(len(paths), 3)
        for path in paths:
            with self.subTest(path.name):
                self.check(Chip(path))


@needs_data
class Grid(Comparison):
    def test_the_tiles_make_up_the_layout(self):
        for path, side, *layers in (("gds/caravel_clocking.gds.gz", 17_300),
                                    ("oas/tt_um_oscillating_bones.oas", 30_100),
                                    ("oas/tt_um_kianV_rv32ima_uLinux_SoC.oas", 100_000, "70/20", "71/20")):
            with self.subTest(path):
                self.assert_tiles_make_up(Chip(LAYOUTS / path), side, *layers)


def squared_distance(polygon, point):
    """Exact, where KLayout's own distances are rounded."""
    def to_edge(edge):
        along, offset = edge.d(), point - edge.p1
        share = min(max(Fraction(along.sprod(offset), along.sprod(along) or 1), 0), 1)
        return (offset.x - share * along.x) ** 2 + (offset.y - share * along.y) ** 2
    return 0 if polygon.inside(point) else min(map(to_edge, polygon.each_edge()))


@needs_data
class Searches(Comparison):
    """On chips whose edges are nearly all along the axes, since KLayout rounds where slanted edges cross."""

    def cases(self):
        for path in ("gds/RM_IHPSG13_1P_8192x32_c4.gds", "oas/tt_um_kianV_rv32ima_uLinux_SoC.oas"):
            chip = Chip(LAYOUTS / path)
            for i, window in enumerate(chip.windows(8)):
                yield chip, window.p1, i

    def test_polygon_windows(self):
        dart = [(0, 0), (4000, 0), (1000, 1000), (0, 4000)]
        corridor = [(-9000, -9000), (9000, 9000), (9000, 9040), (-9000, -8960)]
        hits = 0
        for chip, at, i in self.cases():
            window = db.Polygon([at + db.Vector(x, y) for x, y in (dart, corridor)[i % 2]])
            question = chip.question(window)
            ours = collections.Counter(
                (row["layer"], canonical(chip.polygon_of(row)))
                for row in rows_of(mullion(*question, "-f", "csv").stdout))
            theirs = collections.Counter((layer, canonical(polygon)) for layer, polygon
                                         in chip.polygons(window.bbox()) if polygon.touches(window))
            self.assertEqual(ours, theirs)
            self.assertEqual(int(mullion(*question, "--count").stdout), theirs.total())
            hits += theirs.total()
        self.assertGreater(hits, 2000)

    def test_nearest(self):
        for chip, at, i in self.cases():
            at = db.Point(-700 if i == 5 else at.x, at.y + 37 * i)  # One is outside.
            point = f"--point={at.x * chip.unit:f},{at.y * chip.unit:f}"
            rows = list(rows_of(mullion("nearest", *chip.source, point, "-k", 40, "-f", "csv").stdout))
            ours = [float(row["distance"]) / chip.layout.dbu for row in rows]
            near = chip.polygons(db.Box(at, at).enlarged(int(ours[-1]) + 1, int(ours[-1]) + 1))
            theirs = sorted(squared_distance(polygon, at) for _, polygon in near)
            self.assertEqual(len(ours), 40)
            for row, distance, expected in zip(rows, ours, theirs):
                self.assertAlmostEqual(distance, expected ** 0.5, places=6)
                self.assertEqual(squared_distance(chip.polygon_of(row), at), expected)

    def test_sum_of_areas(self):
        chip = Chip(LAYOUTS / "gds/caravel_clocking.gds.gz")
        window = db.Box(20_000, 20_000, 40_000, 30_000)
        theirs = sum((db.Region(polygon) & db.Region(window)).area() for _, polygon in chip.polygons(window))
        self.assertGreater(theirs, window.area())
        self.assertAlmostEqual(float(chip.ask([window], "--clip", "--sum", "area")), theirs / 1e6, places=6)


@needs_data
class Def(RealChips):
    def test_every_file(self):
        for name in EXTRA_LEFS:
            with self.subTest(name):
                chip = design(name)
                self.assert_same_areas(self.regions_by_way_of_gds(chip), chip.regions())
                self.check(chip)

    def test_a_design_covers_what_its_gds_does(self):
        ours = design("caravel_clocking").our_regions("--layer", "met2,met3,met4")
        gds = Chip(LAYOUTS / "gds/caravel_clocking.gds.gz").regions()
        self.assert_same_areas(ours, {"met2": gds["69/20"], "met3": gds["70/20"], "met4": gds["71/20"]})

    def test_wires_are_on_klayouts_nets(self):
        chip = design("caravel_clocking", net_property=1)
        theirs = collections.Counter(
            (name, shape.property(1), canonical(shape.polygon))
            for index, name in chip.layer_names.items() for shape in chip.top.each_shape(index)
            if shape.property(1) and not chip.layout.get_info(index).name.endswith(".PIN"))
        ours = collections.Counter((row["layer"], row["net"], canonical(chip.polygon_of(row)))
                                   for row in chip.our_rows("layer,net", "--where", "purpose = 'wire'"))
        self.assertGreater(len(theirs), 2000)
        self.assertEqual(ours, theirs)

    def regions_by_way_of_gds(self, chip):
        """Far quicker than reading a million shapes in Python."""
        info = json.loads(mullion("info", *chip.source, "--json").stdout)
        numbers = {layer["name"]: f"{i}/0" for i, layer in enumerate(info["layers"])}
        chip.ask([EVERYWHERE], *self.layer_map(numbers), "-o", self.folder / "all.gds")
        regions = Chip(self.folder / "all.gds").regions()
        return collections.defaultdict(db.Region, {name: regions[numbers[name]] for name in numbers})
