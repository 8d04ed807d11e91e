"""Exact window queries on maps and chip layouts.

    roads = mullion.open("roads.shp")
    hits = roads.query((-100.8, 46.8, -100.7, 46.9))
    frame = geopandas.GeoDataFrame.from_features(hits, crs=hits.crs)

Windows are closed, and answers are exact. Work runs on all cores, without the GIL.
"""

from . import _core
from ._dataset import Dataset, merge, open
from ._errors import DataWarning, Error, InputError, UsageError
from ._indexes import KdTree, PrioritySearchTree, RangeTree, SegmentIndex
from ._result import Result
from ._threads import threads

__version__: str = _core.version

__all__ = [
    "DataWarning",
    "Dataset",
    "Error",
    "InputError",
    "KdTree",
    "PrioritySearchTree",
    "RangeTree",
    "Result",
    "SegmentIndex",
    "UsageError",
    "merge",
    "open",
    "threads",
]

# Tracebacks, help() and pickles then show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
