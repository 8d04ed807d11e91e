"""Starts `mullion serve` on a free port of this machine."""

import http.client
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from urllib.parse import urlsplit

SAMPLES = Path(__file__).resolve().parents[3] / "datasets"
TOWN = SAMPLES / "town.geojson"
CHIP = (SAMPLES / "chip.def", "--lef", SAMPLES / "chip.lef")
DATA = Path(os.environ["MULLION_DATA_DIR"])
MULLION = os.environ["MULLION"]


def collection_of(features):
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [{"type": "Feature", "properties": {}, **f} for f in features],
        }
    )


class ServerTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def mullion(self, *arguments):
        return subprocess.check_output([MULLION, *map(str, arguments)], cwd=self.folder)

    def serve(self, *arguments):
        self.process = subprocess.Popen(
            [MULLION, "serve", *map(str, arguments), "--port", "0"],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(self.process.communicate)
        self.addCleanup(self.process.kill)
        self.url = self.process.stdout.readline().strip()
        self.address = (urlsplit(self.url).hostname, urlsplit(self.url).port)

    def connect(self):
        connection = http.client.HTTPConnection(*self.address, timeout=60)
        self.addCleanup(connection.close)
        return connection

    def get(self, path, status=200, method="GET", **headers):
        """The response, with its `body`."""
        connection = self.connect()
        connection.request(
            method,
            path.removeprefix(self.url[:-1]),
            headers={k.replace("_", "-"): v for k, v in headers.items()},
        )
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        self.assertEqual(response.status, status, (path, response.body[:300]))
        return response

    def json(self, path, **options):
        return json.loads(self.get(path, **options).body)

    def assert_refused(self, path, cause, status=400):
        self.assertIn(cause, self.json(path, status=status)["description"])
