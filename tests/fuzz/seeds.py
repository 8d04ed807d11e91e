"""The fuzzers' first inputs: layouts with every kind of record, saved indexes, and the text in seeds/."""

import shutil
import struct
import subprocess
import zipfile
import zlib
from pathlib import Path
from unittest import mock

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SAMPLES = ROOT / "tests/io/saved/version_1"


def record(kind, form="", *values):
    data = struct.pack(">" + form * len(values), *values)
    return struct.pack(">HBB", 4 + len(data), kind, 0) + data


def gds_seeds():
    def element(kind, *records):
        return record(kind) + b"".join(records) + record(0x11)

    def cell(name, *elements):
        return record(0x05) + record(0x06, "2s", name) + b"".join(elements) + record(0x07)

    def library(*cells):
        units = record(0x03, "Q", 0x3E4189374BC6A7F0, 0x3944B82FA09B5A54)
        return b"\0\6\0\2\2\x58" + units + b"".join(cells) + record(0x04)

    def xy(*numbers):
        return record(0x10, "i", *numbers)

    layer = record(0x0D, "H", 1) + record(0x0E, "H", 0)
    triangle = element(0x08, layer, xy(0, 0, 40, 0, 0, 30, 0, 0))
    box = element(0x2D, layer, xy(0, 0, 9, 0, 9, 9, 0, 9, 0, 0))
    label = element(0x0C, layer, xy(5, 5), record(0x19, "4s", b"VDD"))
    extensions = record(0x30, "i", 3) + record(0x31, "i", -2)
    paths = [
        element(
            0x09, layer, record(0x21, "H", kind), record(0x0F, "i", 8), more, xy(0, 0, 50, 0, 20, 20, 20, 60)
        )
        for kind, more in [(1, b""), (4, extensions)]
    ]
    turned = record(0x1A, "H", 0x8000) + record(0x1B, "Q", 0x4128 << 48) + record(0x1C, "Q", 0x421E << 48)
    reference = element(0x0A, record(0x12, "2s", b"a"), turned, xy(100, 0))
    array = element(0x0B, record(0x12, "2s", b"b"), record(0x13, "H", 7, 6), xy(0, 0, 700, 7, -6, 601))
    return [
        library(cell(b"a", triangle, box, label, element(0x15, xy(1, 1)))),
        library(cell(b"a", *paths)),
        library(cell(b"a", triangle), cell(b"b", reference, box), cell(b"c", array)),
    ]


def oasis_seeds():
    """Every number here is below 128, so it is one byte."""

    def file(records):
        return b"%SEMI-OASIS\r\n\x01\x031.0\0\x01\0" + bytes(12) + records + b"\x02\0\x01" + bytes(253)

    def compressed(records):
        deflated = zlib.compress(records)[2:-4]
        return bytes([34, 0, len(records), len(deflated)]) + deflated

    cell = b"\x0e\x01a"
    rectangle = bytes([20, 0x7B, 1, 0, 4, 2, 0, 0])
    repetitions = [[1, 5, 5, 10, 20], [2, 1, 10], [3, 0, 10], [5, 1, 3, 10, 15], [6, 1, 10, 15], [0]]
    repetitions += [[8, 5, 5, 41, 2, 11, 40], [9, 1, 94], [11, 1, 2, 41, 2, 11, 40]]
    polygons = [
        [0, 4, 12, 4, 7, 4],
        [2, 3, 24, 9, 26],
        [3, 2, 48, 29],
        [4, 2, 25, 2, 11, 10],
        [5, 2, 25, 2, 35, 8],
    ]
    figures = [22, 0xE3, 1, 0, 5, 6, 0, 2, 100, 60, 22, 0x88, 12, 15, 100, 23, 0x63, 1, 0, 10, 4, 4, 7]
    figures += [16, 26, 0xE3, 1, 0, 9, 2, 9, 27, 0x3B, 1, 0, 100, 50, 0]
    names = b"\x03\x01t\x03\x01u\x06\x01x\x07\x0b\x01m\x03\x01\x00\x07\x01p\x1e\x01\x01x"
    numbered = bytes(
        [13, 1, 19, 0x63, 7, 1, 0, 13, 0, 17, 0xC8, 1, 1, 5, 5, 9, 9, 18, 0x26, 4, 5, 2, 1, 30, 99]
    )
    others = b"\x1c\x34\x01n\x08\x05\x0a\x01t\x07AAAAAAAA\x1d\x21\x13\x01\x05\x06\x01x\x64"
    return [
        file(cell + rectangle + b"".join(bytes([20, 4, *repetition]) for repetition in repetitions)),
        file(cell + b"".join(bytes([21, 0x23, 1, 0, *points]) for points in polygons)),
        file(cell + bytes(figures) + others),
        file(names + numbered + compressed(rectangle)),
        (SAMPLES / "odd.oas").read_bytes(),
        # Enough in one cell for it to get trees.
        file(cell + rectangle + b"\x10" + bytes([20, 0x18, 6, 2]) * 100),
    ]


def write_containers(folder):
    record = struct.pack(">2i", 1, 10) + struct.pack("<i2d", 1, 3, 4)

    def headed(body):
        return struct.pack(">i20xi", 9994, 50 + len(body) // 2) + struct.pack("<2i64x", 1000, 1) + body

    table = struct.pack("<4xI2H20x11sc4xB15x", 1, 65, 3, b"name", b"C", 2) + b"\r ab"
    parts = {"shp": headed(record), "shx": headed(struct.pack(">2i", 50, 10)), "dbf": table, "cpg": b"932"}
    (folder / "shp").write_bytes(parts["shp"])
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with mock.patch("zipfile.ZIP64_LIMIT", 1 if method else 1000):
            with zipfile.ZipFile(folder / f"zip-{method}", "w", method) as archive:
                for extension, content in parts.items():
                    archive.writestr(f"a/b.{extension}", content)
    shutil.copytree(HERE / "seeds/containers", folder, dirs_exist_ok=True)
    # A header with only its CRS, and that with only its well-known text.
    header = struct.pack("<I2H20xHxx2I", 32, 26, 8, 4, 28, 20) + struct.pack("<2H8xHxx3I", 14, 8, 4, 16, 4, 7)
    (folder / "fgb").write_bytes(b"fgb\3fgb\0" + bytes(4) + header + b"+file=a")


def write_saved(folder, command):
    def build(name, *arguments):
        subprocess.run([command, "build", *arguments, "-o", folder / name], check=True, capture_output=True)

    for i, layout in enumerate(gds_seeds() + oasis_seeds()):
        (folder / "source").write_bytes(layout)
        build(f"layout-{i}", folder / "source")
    design, library = (HERE / "seeds/lefdef/routes").read_text().split("\f")
    (folder / "source").write_text(design)
    (folder / "library").write_text(library)
    build("design", folder / "source", "--lef", folder / "library")
    build("odd", SAMPLES / "odd.geojson", "--segments")
    build("town", ROOT / "datasets/town.geojson", "--segments", "--fields", "name")
    build("parks", ROOT / "datasets/town.geojson", "--where", "kind IN ('water', 'park', 'stop')")
    shutil.copy(SAMPLES / "oasis.mullion", folder)
    (folder / "source").unlink()
    (folder / "library").unlink()


def write_seeds(name, folder, command):
    if name == "saved":
        write_saved(folder, command)
    elif name == "containers":
        write_containers(folder)
    elif name in ("gds", "oasis"):
        for i, seed in enumerate(gds_seeds() if name == "gds" else oasis_seeds()):
            (folder / str(i)).write_bytes(seed)
    else:
        shutil.copytree(HERE / "seeds" / name, folder, dirs_exist_ok=True)
