import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import mullion

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, which holds the samples as datasets/."""
    (tmp_path / "datasets").symlink_to(ROOT / "datasets")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def town():
    return mullion.open("datasets/town.geojson")


@pytest.fixture
def chip():
    return mullion.open("datasets/chip.gds")


@pytest.fixture
def command():
    """Runs the mullion command, and returns its output, or with `fails` its message."""

    def run(*words, fails=False):
        result = subprocess.run([os.environ["MULLION"], *map(str, words)], capture_output=True, text=True)
        assert (result.returncode != 0) == fails, result.stderr
        return result.stderr.removeprefix("mullion: ").rstrip("\n") if fails else result.stdout

    return run


@pytest.fixture
def windows_in():
    """Makes random windows within an extent, up to a share of its size."""

    def make(extent, count, share=0.2):
        random = np.random.default_rng(count)
        low, high = np.array(extent[:2]), np.array(extent[2:])
        corners = random.uniform(low, high, (count, 2))
        return np.hstack([corners, corners + random.uniform(0, share, (count, 2)) * (high - low)])

    return make
