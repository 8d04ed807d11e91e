"""Tile jobs and batches of windows on a Dask cluster.

    mullion.distributed.tiles("roads.mullion", "roads.pmtiles", (0, 14), cluster="tcp://scheduler:8786")

The workers map the same saved index, so it and the output must be on storage that they share, under the same
paths. Dask schedules the shards, and repeats those of a worker that dies. Without `cluster` each call starts
one on this machine, whose processes import the main script: guard that with `if __name__ == "__main__":`.
"""

from __future__ import annotations

import contextlib
import logging
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from . import _core, _dataset
from ._arrays import Integers, Rows, Shapes, windows_of
from ._dataset import Dataset, Match, Paths
from ._errors import Error, UsageError, counted, held_warnings, warn
from ._flags import Flags, Path, flags_of, switches
from ._threads import threads

try:
    import distributed
except ImportError as error:
    raise ImportError("mullion.distributed needs Dask: install the package `distributed`") from error

__all__ = ["count", "query_batch", "tiles"]

_dask: Any = distributed  # Only some of its releases are typed.
_Cluster = Any  # A scheduler's address, a Client, a cluster such as dask-jobqueue's, or None.

_SHARDS_PER_THREAD = 4  # Evens out the load, and little is lost with a worker.
_LEAST_SHARDS = 16  # For a cluster whose workers are yet to come.
_MOST_SHARDS = 100_000
_RETRIES = 2


def tiles(
    source: Dataset | Paths,
    path: Path,
    zoom: int | tuple[int, int] | None = None,
    *,
    cluster: _Cluster = None,
    shards: int | None = None,
    **options: Any,
) -> None:
    """Writes the PMTiles or MBTiles file that `Dataset.tiles` would, and takes its options."""
    dataset = _saved(source)
    extension = os.path.splitext(path)[1]
    if extension.lower() not in (".pmtiles", ".mbtiles"):
        raise UsageError(f"{os.fspath(path)}: expected FILE.pmtiles or FILE.mbtiles")
    _core.check_output(dataset._job(output=path))
    if options.get("tile_list"):
        options["tile_list"] = os.path.abspath(options["tile_list"])
    with _folder_beside(path) as folder, _connected(cluster) as client:
        total = _shard_count(client, shards)
        parts = [os.path.join(folder, f"{i}{extension}") for i in range(total)]
        _run(client, dataset, _cut, [(part, zoom, (i, total), options) for i, part in enumerate(parts)])
        _dataset.merge(parts, path)


def count(
    source: Dataset | Paths,
    windows: Shapes,
    *,
    cluster: _Cluster = None,
    shards: int | None = None,
    match: Match = "touches",
    segments: bool = False,
    labels: bool = False,
    bbox_crs: Any = None,
) -> Integers:
    """The array that `Dataset.count` gives for a batch."""
    flags = flags_of(match=match) | switches(segments=segments, labels=labels)
    answers = _share_out(Dataset._counts, source, windows, bbox_crs, flags, cluster, shards)
    return np.concatenate([counts for _, counts in answers])


def query_batch(
    source: Dataset | Paths,
    windows: Shapes,
    *,
    cluster: _Cluster = None,
    shards: int | None = None,
    match: Match = "touches",
    bbox_crs: Any = None,
) -> Integers:
    """The pairs that `Dataset.query_batch` gives."""
    answers = _share_out(Dataset._pairs, source, windows, bbox_crs, flags_of(match=match), cluster, shards)
    return np.concatenate([pairs + [[first], [0]] for first, pairs in answers], axis=1)


def _saved(source: Dataset | Paths) -> Dataset:
    dataset = source if isinstance(source, Dataset) else _dataset.open(source)
    if not 0 < dataset._source.saved_files() == len(dataset._reading.get("source", [])):
        raise UsageError("workers need a saved index; write one with Dataset.save or `mullion build`")
    return dataset


def _folder_beside(path: Path) -> tempfile.TemporaryDirectory[str]:
    try:
        # After a failure, tasks that still run may write into it while it is removed.
        return tempfile.TemporaryDirectory(
            prefix=".mullion-", dir=os.path.dirname(os.path.abspath(path)), ignore_cleanup_errors=True
        )
    except OSError as error:
        raise Error(f"{os.fspath(path)}: can't write: {error.strerror}") from None


def _local_cluster() -> Any:
    """A process for each core. In a LocalCluster the workers' HTTP servers would listen on all interfaces."""
    private: dict[str, Any] = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    # With a memory limit, Dask would count the mapped index once for each worker.
    worker = {**private, "nthreads": 1, "memory_limit": 0, "silence_logs": logging.WARNING}
    return _dask.SpecCluster(
        scheduler={"cls": _dask.Scheduler, "options": {**private, "port": 0}},
        workers={i: {"cls": _dask.Nanny, "options": worker} for i in range(len(os.sched_getaffinity(0)))},
        silence_logs=logging.WARNING,
    )


@contextlib.contextmanager
def _connected(cluster: _Cluster) -> Iterator[Any]:
    with contextlib.ExitStack() as stack:
        if cluster is None:
            cluster = stack.enter_context(_local_cluster())
        if not isinstance(cluster, _dask.Client):
            cluster = stack.enter_context(_dask.Client(cluster, set_as_default=False))
        yield cluster


def _shard_count(client: Any, shards: int | None) -> int:
    if shards is not None:
        return counted("shards", shards, _MOST_SHARDS)
    return min(max(_SHARDS_PER_THREAD * int(sum(client.nthreads().values())), _LEAST_SHARDS), _MOST_SHARDS)


def _run(
    client: Any, dataset: Dataset, job: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]
) -> list[Any]:
    # As bytes, Dask neither searches the arguments for its own tasks nor opens the dataset on the scheduler.
    pickles = [pickle.dumps((dataset, job, arguments)) for arguments in tasks]
    futures = client.map(_mullion_shard, pickles, pure=False, retries=_RETRIES)
    try:
        answers, warnings = zip(*client.gather(futures))
    finally:
        client.cancel(futures)
    for message in dict.fromkeys(message for messages in warnings for message in messages):
        warn(message)
    return list(answers)


def _mullion_shard(task: bytes) -> tuple[Any, list[str]]:
    """Runs on a worker, on one core: Dask gives each of its threads a task."""
    with threads(1), held_warnings() as warnings:
        dataset, job, arguments = pickle.loads(task)
        return job(dataset, *arguments), warnings


def _cut(dataset: Dataset, path: str, zoom: Any, shard: tuple[int, int], options: dict[str, Any]) -> None:
    dataset.tiles(path, zoom, shard=shard, **options)


def _share_out(
    job: Callable[[Dataset, Rows, str, Flags], Integers],
    source: Dataset | Paths,
    windows: Shapes,
    bbox_crs: Any,
    flags: Flags,
    cluster: _Cluster,
    shards: int | None,
) -> list[tuple[int, Integers]]:
    """The first row and the answer of each stretch of the windows."""
    dataset = _saved(source)
    table, outlines, _ = rows = windows_of(windows)
    crs = dataset._crs_of_windows(windows, bbox_crs)
    dataset._selection(flags).ask(*rows, crs)  # A refusal then names the row of the whole batch.
    with _connected(cluster) as client:
        size = -(-len(table) // _shard_count(client, shards)) or 1
        firsts = range(0, len(table) or 1, size)
        shares = [Rows(table[first:][:size], {}, True) for first in firsts]
        for row, polygons in outlines.items():
            shares[row // size].outlines[row % size] = polygons
        return list(zip(firsts, _run(client, dataset, job, [(share, crs, flags) for share in shares])))
