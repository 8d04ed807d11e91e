"""Runs `mullion render`, and reads what it wrote with GDAL and an XML parser."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy
from osgeo import gdal

gdal.UseExceptions()

DATASETS = Path(__file__).resolve().parents[3] / "datasets"
DATA = Path(os.environ["MULLION_DATA_DIR"])
SVG = "{http://www.w3.org/2000/svg}"
PLAIN = ("--bare", "--background", "none")


def pixels_of(path):
    """Bands, rows and columns, from 0 to 1."""
    return gdal.Open(str(path)).ReadAsArray() / 255


def texts_of(svg):
    return [text.text for text in svg.iter(SVG + "text")]


class PictureTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def mullion(self, *arguments, status=0):
        command = [os.environ["MULLION"], *map(str, arguments)]
        result = subprocess.run(command, cwd=self.folder, capture_output=True)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def png(self, *arguments):
        self.mullion("render", *arguments, "-o", "out.png")
        return pixels_of(self.folder / "out.png")

    def svg(self, *arguments):
        return ElementTree.fromstring(self.mullion("render", *arguments, "-f", "svg").stdout)

    def coverage(self, *arguments):
        pixels = self.png(*arguments, *PLAIN, "--opacity", 1)
        return pixels[3] if len(pixels) == 4 else numpy.ones_like(pixels[0])

    def assert_close(self, found, expected, most, mean=1):
        self.assertEqual(numpy.shape(found), numpy.shape(expected))
        errors = numpy.abs(numpy.subtract(found, expected))
        self.assertLessEqual(errors.max(), most)
        self.assertLessEqual(errors.mean(), mean)
