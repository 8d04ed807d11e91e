"""The module as a guest of the interpreter: its lock, its signals, forks and the exit."""

import subprocess
import sys
import textwrap
import threading

import numpy as np
import pytest

import mullion

SEGMENTS = np.random.default_rng(0).uniform(0, 50, (2000, 4))
WINDOWS = np.array([[0.0, 0, 20, 20]] * 50)
INDEX = mullion.SegmentIndex(SEGMENTS)


def lets_others_run(call):
    """With no switch by the clock, another thread gets the GIL only if the call gives it up."""
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e4)
    try:
        other.start()
        go.set()
        return any((call(), ran)[1] for _ in range(100_000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_the_gil_is_released(town, chip):
    assert not lets_others_run(lambda: len(INDEX))
    assert lets_others_run(lambda: mullion.SegmentIndex(SEGMENTS))
    assert lets_others_run(lambda: INDEX.query(WINDOWS[0]))
    assert lets_others_run(lambda: INDEX.count(WINDOWS))
    assert lets_others_run(lambda: INDEX.query_batch(WINDOWS))
    assert lets_others_run(lambda: mullion.KdTree(SEGMENTS))
    assert lets_others_run(lambda: chip.query(WINDOWS[0]))
    assert lets_others_run(lambda: town.tiles("town.pmtiles", 14))


def output_of(script):
    code = "import mullion, numpy, os, signal, sys, threading\n" + textwrap.dedent(script)
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


def test_ctrl_c_stops_a_long_job_and_leaves_no_output():
    script = """
        ring = [(-60, -60), (60, -60), (0, 60), (-60, -60)]
        world = mullion.open({"type": "Polygon", "coordinates": [ring]})
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        try:
            world.tiles("world.pmtiles", (0, 14))
        except KeyboardInterrupt:
            print(*os.listdir(), world.count((0, 0, 1, 1)))
    """
    assert output_of(script) == ["datasets", "1"]


def test_the_interpreter_may_exit_while_daemon_threads_query():
    script = """
        index = mullion.SegmentIndex(numpy.random.rand(1000, 4))
        busy = threading.Barrier(4)
        def work():
            busy.wait()
            while True:
                index.query((0, 0, 1, 1))
        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        busy.wait()
        print("done")
    """
    assert output_of(script) == ["done"]


def test_a_forked_process_can_query():
    script = """
        import multiprocessing
        index = mullion.SegmentIndex(numpy.random.rand(100_000, 4) / 100 + numpy.random.rand(100_000, 1))
        def total(windows):
            return index.count([(0, 0, 2, 2)] * windows).sum()
        print(total(100))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(total, [200, 300]))
    """
    assert output_of(script) == ["10000000", "20000000", "30000000"]


def test_an_answer_too_large_for_memory_is_a_memory_error():
    script = """
        import resource
        index = mullion.SegmentIndex(numpy.zeros((20_000, 4)))
        windows = numpy.tile([-1.0, -1, 1, 1], (20_000, 1))
        index.count(windows[:99])
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000, resource.RLIM_INFINITY))
        try:
            index.query_batch(windows)
        except MemoryError:
            print(index.count(windows[0]))
    """
    assert output_of(script) == ["20000"]


@pytest.mark.parametrize("heavy", ["shapely", "geopandas", "distributed"])
def test_importing_needs_only_numpy(heavy):
    assert output_of(f"print({heavy!r} in sys.modules)") == ["False"]
