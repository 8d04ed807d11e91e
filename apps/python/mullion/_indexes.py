"""Indexes of bare segments and points. An id is a row of the array that the index was built from."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Integers, Numbers, Rows, Shapes, numbers_of, points_of, segments_of, windows_of
from ._errors import UsageError, counted

_MOST_NEIGHBOURS = 2**63 - 1


class SegmentIndex:
    """Which segments meet a window? Immutable, and safe to share between threads.

    A window is (xmin, ymin, xmax, ymax) or a polygon. A batch is an m × 4 array, or geometries.
    """

    def __init__(self, segments: Shapes) -> None:
        """Copies an n × 4 array of x1, y1, x2, y2, or lines of two vertices."""
        self._index = _core.SegmentIndex(segments_of(segments))

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<mullion.SegmentIndex of {len(self):,} segments>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.segments,)

    @property
    def segments(self) -> Numbers:
        """The index's own n × 4 array, which is read-only."""
        segments = self._index.segments()
        segments.flags.writeable = False
        return segments

    def query(self, window: Shapes) -> Integers:
        """The ids of the hits, in an order that depends only on the segments and the window."""
        table, outlines, _ = windows_of(window).only("use query_batch")
        return np.array(self._index.pairs(table, outlines)[1]) if outlines else self._index.query(table)

    def query_batch(self, windows: Shapes) -> Integers:
        """2 × k: each hit's window and id, by window."""
        table, outlines, _ = windows_of(windows)
        return self._index.pairs(table, outlines)

    def count(self, windows: Shapes) -> Any:
        """The number of hits in one window, or an array of them for a batch."""
        rows = windows_of(windows)
        return rows.answer(self._index.counts(rows.table, rows.outlines))

    def nearest(self, point: Shapes, k: int = 1, max_distance: float = math.inf) -> tuple[Integers, Numbers]:
        """The ids and distances of the k nearest, the nearest first and the lower id among equals."""
        pairs, distances = self.nearest_batch(
            points_of(point, 2).only("use nearest_batch").table, k, max_distance
        )
        return pairs[1], distances

    def nearest_batch(
        self, points: Shapes, k: int = 1, max_distance: float = math.inf
    ) -> tuple[Integers, Numbers]:
        """Pairs of a point and an id, as from `query_batch`, and the distance of each pair."""
        table = points_of(points, 2).table
        return self._index.nearest(table, counted("k", k, _MOST_NEIGHBOURS), float(max_distance))


def _table_of_points(points: Shapes, width: int | None = None) -> Numbers:
    rows = points_of(points, width)
    if not rows.is_batch:
        raise UsageError("expected an n × d array of points")
    return rows.table


class _PointIndex:
    _tree: _core.KdTree | _core.RangeTree | _core.PrioritySearchTree
    _window_width: int

    def __len__(self) -> int:
        return len(self._tree)

    def __repr__(self) -> str:
        return f"<mullion.{type(self).__name__} of {len(self):,} points>"

    def query(self, window: Shapes) -> Integers:
        """The ids of the points in a window, in no particular order."""
        return np.array(self._tree.pairs(self._boxes(window).only("use query_batch").table)[1])

    def query_batch(self, windows: Shapes) -> Integers:
        """2 × k: each hit's window and id, by window."""
        return self._tree.pairs(self._boxes(windows).table)

    def _boxes(self, windows: Shapes) -> Rows:
        rows = windows_of(windows, self._window_width)
        if rows.outlines:
            raise UsageError(f"window {min(rows.outlines)} is no box; mullion.open takes points and polygons")
        return rows


class _CountingIndex(_PointIndex):
    _tree: _core.KdTree | _core.RangeTree

    @property
    def dimension(self) -> int:
        return self._window_width // 2

    def count(self, windows: Shapes) -> Any:
        """The number of points in one window, or an array of them for a batch."""
        rows = self._boxes(windows)
        return rows.answer(self._tree.counts(rows.table))


class KdTree(_CountingIndex):
    """Points in d dimensions that may change. A window is the d minima and then the d maxima.

    Threads may query and update at once.
    """

    _tree: _core.KdTree

    def __init__(self, points: Shapes) -> None:
        """Copies an n × d array, in which n may be 0, or points of the plane."""
        table = _table_of_points(points)
        self._tree = _core.KdTree(table)
        self._window_width = 2 * table.shape[1]

    def insert(self, points: Shapes) -> Any:
        """Adds one point or a batch, and returns the id or the ids. Those of erased points are used again."""
        rows = points_of(points, self.dimension)
        return rows.answer(self._tree.insert(rows.table))

    def erase(self, ids: ArrayLike) -> int:
        """Removes the points with this id or these ids, and returns how many there were."""
        array = np.asarray(ids)
        if array.size and array.dtype.kind not in "iu":
            raise UsageError(f"expected ids, not values of the type {array.dtype}")
        return self._tree.erase(array.astype(np.int64).ravel())

    def match(self, pattern: Iterable[float | None]) -> Integers:
        """The ids of the points that have these coordinates, where None stands for any."""
        return self._tree.match([None if value is None else float(value) for value in pattern])

    def nearest(self, point: Shapes, k: int = 1) -> tuple[Integers, Numbers]:
        """The ids and distances of the k nearest, the nearest first."""
        table = points_of(point, self.dimension).only("use nearest_batch").table
        pairs, distances = self.nearest_batch(table, k)
        return pairs[1], distances

    def nearest_batch(self, points: Shapes, k: int = 1) -> tuple[Integers, Numbers]:
        """Pairs of a point and an id, as from `query_batch`, and the distance of each pair."""
        return self._tree.nearest(points_of(points, self.dimension).table, counted("k", k, _MOST_NEIGHBOURS))


class RangeTree(_CountingIndex):
    """Fixed points in a few dimensions, for thin windows, counts and sums. Windows are as in a KdTree."""

    _tree: _core.RangeTree

    def __init__(self, points: Shapes, weights: ArrayLike | None = None) -> None:
        """Copies an n × d array or points of the plane, and a weight for each if `sum` is to work."""
        table = _table_of_points(points)
        self._tree = _core.RangeTree(table, numbers_of(() if weights is None else weights, "weights"))
        self._window_width = 2 * table.shape[1]

    def sum(self, windows: Shapes) -> Any:
        """The weight of the points in one window, or an array of them for a batch."""
        rows = self._boxes(windows)
        return rows.answer(self._tree.sums(rows.table))


class PrioritySearchTree(_PointIndex):
    """Fixed points in the plane, for windows that are open at the top: (xmin, ymin, xmax)."""

    _window_width = 3

    def __init__(self, points: Shapes) -> None:
        """Copies an n × 2 array, or points."""
        self._tree = _core.PrioritySearchTree(_table_of_points(points, 2))
