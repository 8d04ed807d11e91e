"""The segment and point indexes against brute force, on a small grid where ties abound and sums are exact."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mullion


@pytest.fixture
def random():
    return np.random.default_rng(8)


def boxes(random, count, dimension=2):
    return np.sort(random.integers(0, 40, (count, 2, dimension)), axis=1).reshape(count, -1)


def meets(segments, window):
    """The boxes meet, and the window's corners aren't all on one side of the segment."""
    x1, y1, x2, y2 = segments.T
    xmin, ymin, xmax, ymax = window
    near = (np.minimum(x1, x2) <= xmax) & (np.maximum(x1, x2) >= xmin)
    near &= (np.minimum(y1, y2) <= ymax) & (np.maximum(y1, y2) >= ymin)
    sides = np.array(
        [(x2 - x1) * (y - y1) - (y2 - y1) * (x - x1) for x in (xmin, xmax) for y in (ymin, ymax)]
    )
    return near & (sides.min(axis=0) <= 0) & (sides.max(axis=0) >= 0)


def holds(points, window):
    low, high = np.split(window, 2)
    return ((low <= points) & (points <= high)).all(axis=1)


def check_queries(index, windows, hit):
    pairs = index.query_batch(windows)
    assert pairs.dtype == np.intp and (np.diff(pairs[0]) >= 0).all()
    assert_array_equal(pairs[:, np.lexsort(pairs[::-1])], np.nonzero(hit))
    assert_array_equal(index.query(tuple(windows[5])), pairs[1, pairs[0] == 5])
    if hasattr(index, "count"):
        assert_array_equal(index.count(windows), hit.sum(axis=1))
        assert index.count(windows[5]) == hit[5].sum() and type(index.count(windows[5])) is int


def test_segments_in_windows(random):
    segments, windows = random.integers(0, 40, (3000, 4)), boxes(random, 700)
    index = mullion.SegmentIndex(segments)
    check_queries(index, windows, np.array([meets(segments, window) for window in windows]))
    with mullion.threads(1):
        alone = index.query_batch(windows)
    assert_array_equal(alone, index.query_batch(windows))


def test_large_answers_keep_their_memory_until_they_go(random):
    segments = random.integers(0, 40, (40_000, 4))
    windows = np.hstack([random.integers(0, 12, (32, 2)), random.integers(28, 40, (32, 2))])
    index, hit = mullion.SegmentIndex(segments), np.array([meets(segments, window) for window in windows])
    ids = index.query_batch(windows)[1]
    copy = ids.copy()
    for rows in slice(None), slice(None, None, -1), slice(20):
        check_queries(index, windows[rows], hit[rows])
    assert_array_equal(ids, copy)


def test_nearest_segments(random):
    segments, points = random.uniform(0, 40, (300, 4)), random.uniform(-5, 45, (50, 2))
    start, step = segments[:, :2], segments[:, 2:] - segments[:, :2]
    offsets = points[:, None] - start
    along = np.clip((offsets * step).sum(axis=2) / (step * step).sum(axis=1), 0, 1)
    expected = np.linalg.norm(offsets - along[..., None] * step, axis=2)
    index = mullion.SegmentIndex(segments)

    (rows, ids), distances = index.nearest_batch(points, k=3)
    assert_array_equal(ids.reshape(-1, 3), np.argsort(expected)[:, :3])
    assert_allclose(distances, expected[rows, ids], atol=1e-12)
    assert_array_equal(index.nearest(points[1], 3)[0], ids[3:6])
    (rows, ids), _ = index.nearest_batch(points, k=10**12, max_distance=0.5)
    assert set(zip(rows, ids)) == set(zip(*np.nonzero(expected <= 0.5)))


def test_arrays_in_any_layout(random):
    segments, windows = random.integers(0, 40, (100, 4)).astype(float), boxes(random, 20).astype(float)
    expected = [meets(segments, window).sum() for window in windows]
    forms = [
        np.asfortranarray,
        np.ndarray.tolist,
        lambda array: array.astype(">f4"),
        lambda array: array.astype(object),
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: np.frombuffer(b"." + array.tobytes(), offset=1).reshape(-1, 4),
    ]
    for form in forms:
        assert_array_equal(mullion.SegmentIndex(form(segments)).count(form(windows)), expected)


def test_an_index_owns_its_segments():
    array = np.array([[0.0, 0, 4, 3]])
    index = mullion.SegmentIndex(array)
    array[:] = 9
    segments = index.segments
    assert pickle.loads(pickle.dumps(index)).count((1, 1, 2, 2)) == 1
    del index
    assert segments.tolist() == [[0, 0, 4, 3]] and not segments.flags.writeable


def test_nothing():
    for index in (
        mullion.SegmentIndex([]),
        mullion.KdTree(np.empty((0, 2))),
        mullion.RangeTree(np.empty((0, 2))),
    ):
        assert len(index) == 0 and index.count((0, 0, 1, 1)) == 0
        assert index.query((0, 0, 1, 1)).shape == index.count([]).shape == (0,)
        assert index.query_batch([]).shape == index.query_batch([(0, 0, 1, 1)]).shape == (2, 0)
    assert [len(part) for part in mullion.SegmentIndex([]).nearest((0, 0))] == [0, 0]


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_points_in_windows(random, dimension):
    points, windows = random.integers(0, 40, (1000, dimension)), boxes(random, 200, dimension)
    weights = random.integers(-9, 99, len(points))
    hit = np.array([holds(points, window) for window in windows])
    check_queries(mullion.KdTree(points), windows, hit)
    tree = mullion.RangeTree(points, weights)
    check_queries(tree, windows, hit)
    assert_array_equal(tree.sum(windows), hit @ weights)
    assert tree.sum(windows[0]) == hit[0] @ weights and tree.dimension == dimension


def test_windows_that_are_open_at_the_top(random):
    points, windows = random.integers(0, 40, (1000, 2)), boxes(random, 200)
    windows[:, 3] = 99
    check_queries(
        mullion.PrioritySearchTree(points), windows[:, :3], np.array([holds(points, w) for w in windows])
    )


def test_a_kd_tree_that_changes(random):
    points = random.integers(0, 10, (600, 3))
    tree = mullion.KdTree(points[:100])
    assert tree.insert(points[100]) == 100
    assert_array_equal(tree.insert(points[101:]), range(101, 600))
    assert tree.erase(range(300, 600)) == 300 and tree.erase([-1, 300, 2**32]) == 0 and len(tree) == 300
    with pytest.raises(mullion.InputError, match="point 1 has"):
        tree.insert([[1, 2, 3], [1, 2, np.nan]])
    assert len(tree) == 300

    kept = points[:300]
    assert sorted(tree.match((3, None, 4))) == list(np.flatnonzero((kept[:, 0] == 3) & (kept[:, 2] == 4)))
    probes = random.uniform(0, 10, (20, 3))
    expected = np.linalg.norm(probes[:, None] - kept, axis=2)
    (rows, ids), distances = tree.nearest_batch(probes, 5)
    assert_allclose(distances, np.sort(expected)[:, :5].ravel())
    assert_allclose(distances, expected[rows, ids])
    assert_allclose(tree.nearest(probes[0])[1], [expected[0].min()])


def test_threads_may_update_and_query_at_once(random):
    tree = mullion.KdTree(random.uniform(0, 1, (500, 2)))

    def churn(points):
        for _ in range(30):
            ids = tree.insert(points)
            assert_array_equal(tree.count([(0, 0, 1, 1)] * 20), 500)
            assert tree.erase(ids) == len(ids)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(churn, random.uniform(2, 3, (3, 400, 2))))
    assert len(tree) == 500


INDEX = mullion.SegmentIndex([[0, 0, 4, 3]])
TREE = mullion.KdTree([[0, 0]])
BOW_TIE = {"type": "Polygon", "coordinates": [[(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)]]}


@pytest.mark.parametrize(
    "call, error, message",
    [
        (
            lambda: mullion.SegmentIndex([[0, 0, 1, 1], [0, 0, np.inf, 1]]),
            mullion.InputError,
            "segment 1 has",
        ),
        (lambda: mullion.SegmentIndex(np.zeros((2, 3))), mullion.UsageError, r"4 numbers .* \(2, 3\)"),
        (lambda: mullion.SegmentIndex("roads.shp"), mullion.UsageError, "as numbers or as geometries"),
        (lambda: mullion.SegmentIndex(np.zeros((1, 4), complex)), mullion.UsageError, "complex"),
        (lambda: mullion.SegmentIndex(np.ma.masked_equal([[0, 1, 2, 3]], 0)), mullion.UsageError, "masked"),
        (lambda: INDEX.query((2, 2, 1, 1)), mullion.UsageError, "lower left corner"),
        (lambda: INDEX.query(None), mullion.UsageError, "4 numbers"),
        (lambda: INDEX.query([(0, 0, 1, 1)] * 2), mullion.UsageError, "use query_batch"),
        (lambda: INDEX.query_batch([(0, 0, 1, 1)] * 999 + [(0, 0, 1, np.nan)]), mullion.UsageError, "NaN"),
        (lambda: INDEX.count([(0, 0, 1, 1), (0, 0, 1)]), mullion.UsageError, "as numbers"),
        (lambda: INDEX.count([None, BOW_TIE]), mullion.UsageError, "window 1: "),
        (lambda: INDEX.count({"type": "Polygon"}), mullion.UsageError, "a window is a polygon"),
        (lambda: INDEX.count({"type": "Polygon", "coordinates": [[1, 2]]}), mullion.UsageError, "positions"),
        (lambda: INDEX.nearest((0, 0), k=0), mullion.UsageError, "k=0"),
        (lambda: INDEX.nearest((0, 0), k=1.5), TypeError, "integer"),
        (lambda: INDEX.nearest((0, 0), max_distance=-1), mullion.UsageError, "negative"),
        (lambda: mullion.KdTree(np.zeros((3, 0))), mullion.UsageError, "shape"),
        (lambda: mullion.KdTree(np.zeros((1, 2000))), mullion.UsageError, "from 1 to 1024"),
        (lambda: mullion.KdTree([1, 2, 3]), mullion.UsageError, "n × d"),
        (lambda: mullion.RangeTree([[0, 0]], [1, 2]), mullion.UsageError, "1 weights, not 2"),
        (lambda: mullion.RangeTree([[0, 0]]).sum((0, 0, 1, 1)), mullion.UsageError, "weights"),
        (lambda: TREE.query((0, 0, 0, 1, 1, 1)), mullion.UsageError, "4 numbers"),
        (lambda: TREE.query(BOW_TIE), mullion.UsageError, "no box"),
        (lambda: TREE.match([1]), mullion.UsageError, "2 coordinates, not 1"),
        (lambda: TREE.erase([0.5]), mullion.UsageError, "expected ids"),
        (lambda: pickle.dumps(TREE, protocol=0), TypeError, "cannot pickle"),
        (lambda: mullion.threads(0).__enter__(), mullion.UsageError, "count=0"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
