"""mullion.distributed on a real scheduler and two worker processes, all on loopback."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import distributed
import numpy as np
import psutil
import pytest
from numpy.testing import assert_array_equal
from shapely.geometry import Point

import mullion
import mullion.distributed

ZOOMS = (0, 18)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client, and the workers' processes."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(program, *words):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        words = [
            sys.executable,
            "-m",
            f"distributed.cli.{program}",
            *local,
            "--scheduler-file",
            "address",
            *words,
        ]
        processes.append(
            subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )
        return processes[-1]

    def start_worker():
        return start("dask_worker", "--no-nanny", "--nthreads", "1", "--local-directory", folder)

    try:
        start("dask_scheduler", "--port", "0")
        workers = [start_worker(), start_worker()]
        with distributed.Client(
            scheduler_file=str(folder / "address"), timeout=120, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def saved(town):
    town.save("town.mullion")
    return mullion.open("town.mullion")


def test_a_cluster_cuts_the_tiles_of_one_process(cluster, saved, command):
    client, _ = cluster
    command(
        "tiles", "town.mullion", "--zoom", "0-18", "--where", "lanes > 1", "--buffer", 9, "-o", "one.pmtiles"
    )
    roads = saved.select(where="lanes > 1")
    mullion.distributed.tiles(roads, "two.pmtiles", ZOOMS, cluster=client.scheduler.address, buffer=9)
    assert Path("two.pmtiles").read_bytes() == Path("one.pmtiles").read_bytes()
    assert sorted(os.listdir()) == ["datasets", "one.pmtiles", "town.mullion", "two.pmtiles"]
    executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(executed) == 2 and all(executed.values())


def test_a_cluster_answers_batches(cluster, saved, chip, windows_in):
    client, _ = cluster
    boxes = windows_in(saved.info()["extent"], 101)
    for windows in boxes, [None, *(Point(row[:2]).buffer(0.001) for row in boxes)], boxes[:1], []:
        assert_array_equal(
            mullion.distributed.count("town.mullion", windows, cluster=client), saved.count(windows)
        )
        pairs = mullion.distributed.query_batch(saved, windows, cluster=client, shards=7, match="inside")
        assert_array_equal(pairs, saved.query_batch(windows, match="inside"))
    chip.save("chip.mullion")
    boxes = windows_in(chip.info()["extent"], 30)
    assert_array_equal(mullion.distributed.count("chip.mullion", boxes, cluster=client), chip.count(boxes))


def test_errors_and_warnings_reach_the_caller(cluster, town, saved):
    client, _ = cluster
    Path("old.pmtiles").write_text("earlier")
    with pytest.raises(mullion.UsageError, match="--zoom 0-99"):
        mullion.distributed.tiles(saved, "old.pmtiles", (0, 99), cluster=client)
    assert Path("old.pmtiles").read_text() == "earlier"
    with pytest.raises(mullion.UsageError, match="need a saved index"):
        mullion.distributed.tiles(town, "a.pmtiles", ZOOMS, cluster=client)
    with pytest.raises(mullion.UsageError, match="expected FILE.pmtiles"):
        mullion.distributed.tiles(saved, "folder/", ZOOMS, cluster=client)
    with pytest.raises(mullion.UsageError, match="would overwrite the input"):
        os.symlink("town.mullion", "link.pmtiles")
        mullion.distributed.tiles(saved, "link.pmtiles", 0, cluster=client)
    with pytest.raises(mullion.Error, match="can't write"):
        mullion.distributed.tiles(saved, "none/a.pmtiles", ZOOMS, cluster=client)
    with pytest.raises(mullion.UsageError, match="window 99: "):
        mullion.distributed.count(saved, [(0, 0, 1, 1)] * 99 + [(0, 0, 1, np.nan)], cluster=client)
    with pytest.warns(mullion.DataWarning, match="14/"):
        mullion.distributed.tiles(saved, "a.pmtiles", 14, cluster=client, shards=2, max_tile_size=1000)


def test_the_tiles_are_the_same_when_a_worker_dies_in_a_shard(cluster, saved):
    client, workers = cluster

    def doom():
        """The kernel will kill this worker as it writes its first shard, so no timing is involved."""
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    (victim,) = [address for address, pid in client.run(os.getpid).items() if pid == workers[0].pid]
    client.run(doom, workers=[victim])
    assert workers[0].poll() is None
    mullion.distributed.tiles(saved, "two.pmtiles", ZOOMS, cluster=client)

    assert workers[0].wait(60) == -signal.SIGXFSZ
    assert client.run_on_scheduler(
        lambda dask_scheduler: sum(p.suspicious for p in dask_scheduler.task_prefixes.values())
    )
    saved.tiles("one.pmtiles", ZOOMS)
    assert Path("two.pmtiles").read_bytes() == Path("one.pmtiles").read_bytes()


def test_a_local_cluster_listens_on_loopback_alone_and_goes_away(saved, monkeypatch):
    process, hosts = psutil.Process(), []
    others = set(process.children())
    gather = distributed.Client.gather

    def look_and_gather(client, futures):
        for each in {process, *process.children()} - others:
            hosts.extend(link.laddr.ip for link in each.connections() if link.status == psutil.CONN_LISTEN)
        return gather(client, futures)

    monkeypatch.setattr(distributed.Client, "gather", look_and_gather)
    mullion.distributed.tiles("town.mullion", "two.mbtiles", ZOOMS)
    saved.tiles("one.mbtiles", ZOOMS)
    assert Path("two.mbtiles").read_bytes() == Path("one.mbtiles").read_bytes()
    assert set(hosts) == {"127.0.0.1"}
    assert not [
        child for child in set(process.children()) - others if "spawn_main" in " ".join(child.cmdline())
    ]
