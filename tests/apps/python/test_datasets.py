"""mullion.open against the command, whose own tests have independent answers."""

import json
import os
import pickle
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import mullion

TOWN, CHIP = "datasets/town.geojson", "datasets/chip.gds"
BLOCK = (-30.004, 40.004, -30.001, 40.007)
IN_BLOCK = "--bbox -30.004,40.004,-30.001,40.007"
TRIANGLE = {"type": "Polygon", "coordinates": [[(5, 5), (30, 6), (9, 22), (5, 5)]]}


def design():
    return mullion.open("datasets/chip.def", lef="datasets/chip.lef")


@pytest.mark.parametrize(
    "ask, words",
    [
        (lambda town, chip: town.query(BLOCK), f"query {TOWN} {IN_BLOCK}"),
        (
            lambda town, chip: town.select(where="kind = 'road'", fields=["name"])
            .select(where="lanes = 2 OR lanes > 3")
            .query(BLOCK, clip=True, limit=3),
            f"query {TOWN} {IN_BLOCK} --where \"kind = 'road' AND (lanes = 2 OR lanes > 3)\""
            " --fields name --clip --limit 3",
        ),
        (
            lambda town, chip: town.query(BLOCK, match="inside", segments=True),
            f"query {TOWN} {IN_BLOCK} --match inside --segments",
        ),
        (
            lambda town, chip: town.query((-3340000, 4866500, -3339700, 4866900), bbox_crs=3857),
            f"query {TOWN} --bbox -3340000,4866500,-3339700,4866900 --bbox-crs EPSG:3857",
        ),
        (
            lambda town, chip: town.nearest((-30.002, 40.006), 9, 40),
            f"nearest {TOWN} --point -30.002,40.006 -k 9 --max-distance 40",
        ),
        (
            lambda town, chip: chip.select(layer=["68/20", "69/20"]).query(TRIANGLE),
            f"query {CHIP} --layer 68/20 --layer 69/20 --polygon 'POLYGON((5 5,30 6,9 22,5 5))'",
        ),
        (
            lambda town, chip: chip.select(depth=0).query((0, 0, 9, 9), labels=True),
            f"query {CHIP} --bbox 0,0,9,9 --depth 0 --labels",
        ),
        (
            lambda town, chip: mullion.open(
                CHIP, layer_map=Path("datasets/chip.layers"), layer="met1"
            ).nearest((7, 7)),
            f"nearest {CHIP} --layer-map datasets/chip.layers --layer met1 --point 7,7",
        ),
        (
            lambda town, chip: design().select(net="V*").query((0, 0, 9, 9)),
            "query datasets/chip.def --lef datasets/chip.lef --net V* --bbox 0,0,9,9",
        ),
    ],
)
def test_hits_are_those_of_the_command(town, chip, command, ask, words):
    hits, expected = ask(town, chip), json.loads(command(*shlex.split(words)))
    assert hits.__geo_interface__ == expected
    assert list(hits) == expected["features"] and len(hits) == len(expected["features"]) > 0
    assert hits[-1] == expected["features"][-1]


@pytest.mark.parametrize("path", [TOWN, CHIP])
def test_batches_are_those_of_the_command(command, windows_in, path):
    dataset = mullion.open(path)
    assert dataset.info() == json.loads(command("info", path, "--json"))
    windows = windows_in(dataset.info()["extent"], 60, 0.05)
    np.savetxt("windows.csv", windows, "%.17g", ",")
    np.savetxt("points.csv", windows[:, :2], "%.17g", ",")
    counts = command("query", path, "--windows", "windows.csv", "--count").split()
    assert dataset.count(windows).tolist() == [int(count) for count in counts]
    assert dataset.query(windows).__geo_interface__ == json.loads(
        command("query", path, "--windows", "windows.csv")
    )
    nearest = json.loads(command("nearest", path, "--points", "points.csv", "-k", 2))
    assert dataset.nearest(windows[:, :2], k=2).__geo_interface__ == nearest
    assert len(dataset.query([])) == 0 and dataset.count([]).shape == (0,)


def contents(path):
    files = [path] if path.is_file() else sorted(file for file in path.rglob("*") if file.is_file())
    return [(file.relative_to(path), file.read_bytes()) for file in files]


@pytest.mark.parametrize(
    "name, write, words",
    [
        (
            "a.mullion",
            lambda t, c, out: t.select(where="lanes > 1").save(out),
            f"build {TOWN} --where lanes>1",
        ),
        ("a.csv", lambda t, c, out: t.query(BLOCK).save(out), f"query {TOWN} {IN_BLOCK}"),
        (
            "a.gds",
            lambda t, c, out: c.query(TRIANGLE, clip=True).save(out),
            f"query {CHIP} --polygon 'POLYGON((5 5,30 6,9 22,5 5))' --clip",
        ),
        (
            "a.svg",
            lambda t, c, out: t.render(
                out, BLOCK, size=(300, 200), colour_by="kind", colour={"road": "#ff0000"}
            ),
            f"render {TOWN} {IN_BLOCK} --size 300x200 --colour-by kind --colour road=#ff0000",
        ),
        (
            "a.png",
            lambda t, c, out: out.write_bytes(c.render(size=200, opacity=0.5, background="none", bare=True)),
            f"render {CHIP} --size 200 --opacity 0.5 --background none --bare",
        ),
        (
            "a.pmtiles",
            lambda t, c, out: t.tiles(out, (12, 15), bbox=BLOCK, buffer=8, simplify=2.5, name="Ürümqi"),
            f"tiles {TOWN} --zoom 12-15 {IN_BLOCK} --buffer 8 --simplify 2.5 --name Ürümqi",
        ),
        ("tiles", lambda t, c, out: t.tiles(out, 14, format="geojson"), f"tiles {TOWN} --zoom 14 -f geojson"),
        (
            "grid",
            lambda t, c, out: c.tiles(out, grid=(40, 25), halo=1),
            f"tiles {CHIP} --grid 40,25 --halo 1",
        ),
    ],
)
def test_files_are_those_of_the_command(town, chip, command, name, write, words):
    os.mkdir("command")
    command(*shlex.split(words), "-o", f"command/{name}")
    write(town, chip, Path(name))
    assert contents(Path(name)) == contents(Path("command", name)) != []


def test_shards_merge(town):
    town.tiles("whole.pmtiles", (0, 15))
    for i in range(3):
        town.tiles(f"part-{i}.pmtiles", (0, 15), shard=(i, 3))
    mullion.merge(Path().glob("part-*"), "merged.pmtiles")
    assert Path("merged.pmtiles").read_bytes() == Path("whole.pmtiles").read_bytes()
    with pytest.raises(mullion.InputError, match="missing: 1/3"):
        mullion.merge(["part-0.pmtiles", "part-2.pmtiles"], "merged.pmtiles")


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda t, c: mullion.open("none.shp"), mullion.InputError, "info none.shp"),
        (lambda t, c: mullion.open([]), mullion.UsageError, "info"),
        (lambda t, c: mullion.open([TOWN, CHIP]), mullion.UsageError, f"info {TOWN} {CHIP}"),
        (lambda t, c: mullion.open(TOWN, encoding="x"), mullion.UsageError, f"info {TOWN} --encoding x"),
        (lambda t, c: mullion.open(TOWN, layer="x"), mullion.UsageError, f"info {TOWN} --layer x"),
        (lambda t, c: t.select(where="x >"), mullion.UsageError, f"info {TOWN} --where 'x >'"),
        (lambda t, c: c.select(top="x"), mullion.UsageError, f"info {CHIP} --top x"),
        (lambda t, c: c.query((2, 1, 1, 2)), mullion.UsageError, f"query {CHIP} --bbox 2,1,1,2"),
        (lambda t, c: t.count((0, 0, np.nan, 1)), mullion.UsageError, f"query {TOWN} --bbox 0,0,nan,1"),
        (lambda t, c: t.query(BLOCK, match="x"), mullion.UsageError, f"query {TOWN} {IN_BLOCK} --match x"),
        (lambda t, c: t.query(BLOCK, limit=-1), mullion.UsageError, f"query {TOWN} {IN_BLOCK} --limit -1"),
        (lambda t, c: t.nearest((40, -100)), mullion.UsageError, f"nearest {TOWN} --point 40,-100"),
        (lambda t, c: t.render("a.png", size=0), mullion.UsageError, f"render {TOWN} --size 0 -o a.png"),
        (lambda t, c: t.tiles("a", (3, 99)), mullion.UsageError, f"tiles {TOWN} --zoom 3-99 -o a"),
        (lambda t, c: t.tiles("a", 3, halo=1), mullion.UsageError, f"tiles {TOWN} --zoom 3 --halo 1 -o a"),
        (lambda t, c: c.tiles("a", 3, grid=1), mullion.UsageError, f"tiles {CHIP} --zoom 3 --grid 1 -o a"),
        (lambda t, c: t.save("none/a.mullion"), mullion.Error, f"build {TOWN} -o none/a.mullion"),
    ],
)
def test_errors_are_those_of_the_command(town, chip, command, call, error, words):
    with pytest.raises(mullion.Error) as raised:
        call(town, chip)
    assert (raised.type, str(raised.value)) == (error, command(*shlex.split(words), fails=True))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda t, c: c.count([(0, 0, 1, 1), (2, 0, 1, 1)]), "window 1: XMIN is greater"),
        (lambda t, c: t.query_batch([BLOCK, (0, 0, np.inf, 1)]), "window 1: inf isn't"),
        (lambda t, c: c.query_batch([(0, 0, 1, 1)]), "have no ids"),
        (lambda t, c: c.nearest((0, 0)).save("a.gds"), "write another format"),
        (lambda t, c: c.query([TRIANGLE] * 2).save("a.gds"), "write another format"),
        (lambda t, c: t.save(""), "name the file"),
        (lambda t, c: t.save("a\0b"), "null character"),
        (lambda t, c: mullion.open(None), "name a SOURCE"),
        (
            lambda t, c: mullion.open(CHIP, layer="68/20").select(layer="69/20"),
            "not among those that were opened",
        ),
    ],
)
def test_other_refusals(town, chip, call, message):
    with pytest.raises(mullion.UsageError, match=message):
        call(town, chip)


def test_an_input_is_never_replaced_and_a_pickle_finds_it_from_any_folder():
    name = os.fsdecode(b"town\xff.geojson")
    shutil.copy(TOWN, name)
    roads = mullion.open(f"streets={name}").select(where="kind = 'road'")
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    with pytest.raises(mullion.UsageError, match="would overwrite the input"):
        roads.query(BLOCK).save(f"../{name}")
    again = pickle.loads(pickle.dumps(roads))
    assert again.info() == roads.info() and again.info()["layers"][0]["name"] == "streets"


def test_a_window_may_cross_the_antimeridian():
    points = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, 0]}} for x in (-179, 0, 179)
    ]
    pacific = mullion.open({"type": "FeatureCollection", "features": points})
    assert pacific.query_batch([(170, -1, -170, 1)]).tolist() == [[0, 0], [0, 2]]


def test_warnings_point_at_the_caller(town):
    with pytest.warns(mullion.DataWarning, match="longitude comes first") as caught:
        assert town.count((40, -31, 41, -30)) == 0
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("ignore::mullion.DataWarning")
@pytest.mark.parametrize("path", [TOWN, CHIP])
def test_a_damaged_index_is_an_input_error_at_worst(windows_in, path):
    dataset = mullion.open(path)
    dataset.save("whole.mullion")
    windows = windows_in(dataset.info()["extent"], 8)
    whole, random, refusals = np.fromfile("whole.mullion", np.uint8), np.random.default_rng(1), []
    for i in range(40):
        damaged = whole.copy()
        start = random.integers(len(whole))
        damaged[start:][:200] = 0x7F
        damaged.tofile(f"damaged-{i}.mullion")
        try:
            mullion.open(f"damaged-{i}.mullion").query(windows, limit=1000)
        except mullion.InputError as error:
            refusals.append(str(error))
    assert refusals and all(message.startswith("damaged-") for message in refusals)


def test_a_result_draws_its_hits_alone(town, chip):
    def pixels(picture):
        Path("picture.png").write_bytes(picture)
        return gdal.Open("picture.png").ReadAsArray()[:3, :500].astype(int)

    roads = town.select(where="kind = 'road'")
    drawn = pixels(roads.query(BLOCK)._repr_png_())
    assert (drawn == pixels(roads.render(bbox=BLOCK, size=720))).all()
    assert (drawn != pixels(town.query(BLOCK)._repr_png_())).any()
    for hits in chip.query(TRIANGLE), chip.select(fields=[]).nearest((7, 7), 5), town.query([BLOCK] * 2):
        assert pixels(hits._repr_png_()).std(axis=(1, 2)).min() > 0
    assert town.query((0, 0, 1, 1))._repr_png_() is None
