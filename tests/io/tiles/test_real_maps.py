"""Real roads against GEOS, and files that have tripped other tilers."""

from osgeo import ogr

from harness import DATA, TileTest, decoded, needs_data, true_shapes


@needs_data
class Roads(TileTest):
    def check(self, path, zoom, *arguments, gdal_path=None, **options):
        source = ogr.Open(gdal_path or str(path))
        layer = source.GetLayerByName("lines") or source.GetLayer()
        field = options.pop("field", None)
        shapes = true_shapes(layer, zoom, key=lambda f: f[field] if field else f.GetFID(), **options)
        tiles = decoded(self.cut(path, "--zoom", f"{zoom - 1}-{zoom}", *arguments, output="roads.pmtiles"))
        self.assert_true_to(shapes, tiles, zoom, key=lambda f: f["properties"][field] if field else f["id"])

    def test_a_county_of_north_dakota(self):
        path = DATA / "roads/north-dakota/tl_2021_38001_roads.zip"
        self.check(path, 14, gdal_path=f"/vsizip/{path}", longest_edge=0.01)

    def test_cambridge(self):
        self.check(DATA / "roads/cambridge.geojson", 14, field="ID")

    def test_monaco_where_many_roads_are_specks(self):
        self.check(DATA / "roads/monaco.osm.pbf", 9, "--layer", "lines", field="osm_id")

    def test_world_borders(self):
        self.check(next(DATA.glob("roads/world-borders/*.shp")), 4, longest_edge=0.1)


@needs_data
class Samples(TileTest):
    def test_each_gives_well_formed_tiles(self):
        samples = [*DATA.glob("formats/gis/geojson/*"), *DATA.glob("formats/gis/shp/**/ne_110m*.shp")]
        self.assertGreater(len(samples), 20)
        for path in samples:
            with self.subTest(path.name):
                self.assert_well_formed(decoded(self.cut(path, "--zoom", "0-3")))
