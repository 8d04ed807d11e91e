"""Makes small map files, byte by byte where need be, and runs the command on them."""

import csv
import io
import os
import sqlite3
import struct
import subprocess
import tempfile
import unittest
import zipfile
from contextlib import closing
from pathlib import Path

MULLION = os.environ["MULLION"]
EVERYWHERE = "--bbox=-1e40,-1e40,1e40,1e40"
ROAD = "LINESTRING (1 2,3 4)"
WGS84 = (
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]'
)


def patched(content, at, layout, *values):
    changed = bytearray(content)
    struct.pack_into(layout, changed, at, *values)
    return bytes(changed)


def shapefile_parts(name=b"Main", points=((1, 2), (3, 4))):
    """One line with one text field, as ESRI's technical description and dBASE III lay them out."""
    xs, ys = zip(*points)
    box = struct.pack("<4d", min(xs), min(ys), max(xs), max(ys))
    record = struct.pack("<i", 3) + box + struct.pack("<3i", 1, len(points), 0)
    record += b"".join(struct.pack("<2d", *point) for point in points)

    def headed(body):
        return (
            struct.pack(">i20xi", 9994, 50 + len(body) // 2)
            + struct.pack("<2i", 1000, 3)
            + box
            + bytes(32)
            + body
        )

    field = struct.pack("<11sc4xB15x", b"name", b"C", 20)
    return {
        "shp": headed(struct.pack(">2i", 1, len(record) // 2) + record),
        "shx": headed(struct.pack(">2i", 50, len(record) // 2)),
        "dbf": struct.pack("<4BI2H20x", 3, 124, 1, 1, 1, 65, 21) + field + b"\r " + name.ljust(20),
        "prj": WGS84.encode(),
    }


class MapTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.environment = dict(os.environ)
        self.launcher = []

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def shapefile(self, stem="a", **changes):
        """A part that is None is left out."""
        for old in self.folder.glob(stem + ".*"):
            old.unlink()
        for extension, content in {**shapefile_parts(), **changes}.items():
            if content is not None:
                self.write(f"{stem}.{extension}", content)
        return stem + ".shp"

    def zipped(self, members, name="a.zip", method=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(self.folder / name, "w", method) as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return name

    def converted(self, name, *options):
        (self.folder / name).unlink(missing_ok=True)
        subprocess.run(["ogr2ogr", name, self.shapefile(), *options], cwd=self.folder, check=True)
        return name

    def geopackage(self, script):
        """The table `a`, after some SQL."""
        if not (self.folder / "clean.gpkg").exists():
            self.converted("clean.gpkg")
        self.write("a.gpkg", (self.folder / "clean.gpkg").read_bytes())
        with closing(sqlite3.connect(self.folder / "a.gpkg")) as database:
            database.executescript(script)
        return "a.gpkg"

    def run_command(self, *arguments):
        command = [*self.launcher, MULLION, *arguments]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, timeout=300
        )

    def output(self, *arguments, warning=None):
        """Of a run that succeeds, with no message but that warning. It must be UTF-8."""
        result = self.run_command(*arguments)
        self.assertEqual(result.returncode, 0, result.stderr)
        if warning is None:
            self.assertEqual(result.stderr, b"")
        else:
            self.assertIn(warning, result.stderr.decode())
        return result.stdout.decode()

    def rows(self, *arguments, window=EVERYWHERE, warning=None):
        text = self.output("query", *arguments, window, "-f", "csv", warning=warning)
        return list(csv.reader(io.StringIO(text, newline="")))[1:]

    def assert_refused(self, cause, name, *flags):
        result = self.run_command("query", name, EVERYWHERE, *flags)
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn(cause, result.stderr.decode())
