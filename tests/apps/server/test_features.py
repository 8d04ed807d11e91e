"""OGC API Features, with GDAL's driver as the client."""

import json
import unittest

from osgeo import gdal, ogr

from running import DATA, TOWN, ServerTest, collection_of

gdal.UseExceptions()

WINDOW = "-30.008,40.002,-30.001,40.007"


def links_of(document):
    return {link["rel"]: link["href"] for link in document["links"]}


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


class Client(ServerTest):
    def assert_gdal_pages_as_query_lists(self, source, window, field, *options):
        self.serve(*source)
        service = gdal.OpenEx(f"OAPIF:{self.url}", gdal.OF_VECTOR, open_options=["PAGE_SIZE=17"])
        layer = service.GetLayer()
        layer.SetSpatialFilterRect(*map(float, window.split(",")))
        listed = json.loads(self.mullion("query", *source, "--bbox", window, *options))["features"]
        self.assertGreater(len(listed), 3 * 17)
        self.assertEqual(layer.GetFeatureCount(), len(listed))
        self.assertEqual(
            [(feature[field], feature.GetGeometryRef().ExportToWkt()) for feature in layer],
            [
                (f["properties"][field], ogr.CreateGeometryFromJson(json.dumps(f["geometry"])).ExportToWkt())
                for f in listed
            ],
        )

    def pages(self, url):
        while url:
            page = self.json(url)
            self.assertEqual(page["numberReturned"], len(page["features"]))
            yield page
            url = links_of(page).get("next")


class Features(Client):
    def test_gdal_pages_through_a_window(self):
        self.assert_gdal_pages_as_query_lists([TOWN], WINDOW, "kind")

    def test_a_projected_source_is_served_in_longitude_and_latitude(self):
        self.mullion("query", TOWN, "--bbox=-31,39,-29,41", "--to-crs", "EPSG:32626", "-o", "utm.gpkg")
        self.assert_gdal_pages_as_query_lists(
            ["utm.gpkg"], WINDOW, "kind", "--bbox-crs", "EPSG:4326", "--to-crs", "EPSG:4326"
        )
        [box] = self.json("/collections")["collections"][0]["extent"]["spatial"]["bbox"]
        self.assertEqual([round(side) for side in box], [-30, 40, -30, 40])

    def test_links_lead_from_the_landing_page_to_each_item(self):
        self.serve(f"a b?={TOWN}")
        links = links_of(self.json("/"))
        self.assertIn(
            "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
            self.json(links["conformance"])["conformsTo"],
        )
        self.assertIn("/collections/{collectionId}/items", self.json(links["service-desc"])["paths"])
        [collection] = self.json(links["data"])["collections"]
        self.assertEqual((collection["id"], self.json(links_of(collection)["self"])), ("a b?", collection))
        items = links_of(collection)["items"]
        self.assertEqual(self.get(items).getheader("Content-Type"), "application/geo+json")
        self.assertEqual(self.json(items)["numberReturned"], 10)
        features = json.loads(TOWN.read_text())["features"]
        pages = list(self.pages(f"{items}?limit=100&datetime=2020-01-01T00:00:00Z/.."))
        self.assertEqual([feature for page in pages for feature in page["features"]], features)
        self.assertEqual({page["numberMatched"] for page in pages}, {len(features)})
        item = self.json(f"{items}/{features[7]['id']}")
        self.assertEqual(links_of(item)["collection"], links_of(collection)["self"])
        self.assertEqual({**features[7], "links": item["links"]}, item)

    def test_ids_are_kept_if_they_are_unique_and_are_positions_if_not(self):
        for name, ids in (("kept", ["way/1", 5, "é"]), ("repeated", [7, "7", 9])):
            (self.folder / f"{name}.json").write_text(
                collection_of({"id": own, "geometry": point(i, 0)} for i, own in enumerate(ids))
            )
        self.serve("kept=kept.json", "repeated=repeated.json")
        for name, ids, paths in (
            ("kept", ["way/1", 5, "é"], ["way%2F1", "5", "%C3%A9"]),
            ("repeated", [0, 1, 2], "012"),
        ):
            self.assertEqual([f["id"] for f in self.json(f"/collections/{name}/items")["features"]], ids)
            self.assertEqual(
                [self.json(f"/collections/{name}/items/{path}")["geometry"] for path in paths],
                [point(i, 0) for i in range(3)],
            )
            for missing in ("3", "-1", "01", "x"):
                self.assert_refused(f"/collections/{name}/items/{missing}", "no item", 404)

    def test_windows_cross_the_antimeridian_and_match_what_is_nowhere(self):
        places = [point(179, 0), None, point(0, 0), point(-179, 0)]
        (self.folder / "map.json").write_text(collection_of({"geometry": place} for place in places))
        self.serve("map.json")
        for window in ("170,-1,-170,1", "170,-1,0,-170,1,100"):
            pages = list(self.pages(f"/collections/map/items?bbox={window}&limit=1"))
            self.assertEqual(
                [(page["numberMatched"], page["features"][0]["id"]) for page in pages],
                [(3, 0), (3, 3), (3, 1)],
            )

    def test_a_page_has_a_largest_size(self):
        (self.folder / "map.json").write_text(collection_of({"geometry": point(1, 1)} for _ in range(10_001)))
        self.serve("map.json")
        self.assertEqual(
            [page["numberReturned"] for page in self.pages(f"/collections/map/items?limit={10 ** 30}")],
            [10_000, 1],
        )
        self.assertEqual(self.json("/collections/map/items?offset=99999")["features"], [])

    def test_what_the_flags_leave_out_cannot_be_had(self):
        self.serve(TOWN, "--where", "kind = 'road'", "--fields", "name")
        roads = int(self.mullion("query", TOWN, "--where", "kind = 'road'", "--bbox", WINDOW, "--count"))
        page = self.json(f"/collections/town/items?bbox={WINDOW}")
        self.assertEqual((page["numberMatched"], list(page["features"][0]["properties"])), (roads, ["name"]))
        self.assert_refused(f"/count?bbox={WINDOW}&where=lanes%3D2", "lanes")

    def test_a_bad_parameter_is_named(self):
        self.serve(TOWN)
        for query, cause in (
            ("bbox=1,2,3", "XMIN,YMIN"),
            ("bbox=1,2,3,nan", "XMIN,YMIN"),
            ("bbox=0,5,1,4", "YMIN is above"),
            ("bbox=40,-130,41,-120", "longitude comes first"),
            ("limit=0", "limit=0"),
            ("limit=x", "limit=x"),
            ("offset=-1", "offset"),
            ("limit=1&limit=2", "twice"),
            ("colour=red", '"colour"'),
            ("datetime=yesterday", "datetime"),
            ("datetime=2020-99-01T00:00:00Z", "datetime"),
            ("f=xml", "json"),
            ("bbox=%zz", "%"),
            ("bbox=%ff", "UTF-8"),
        ):
            self.assert_refused(f"/collections/town/items?{query}", cause)
        self.assert_refused("/collections/city/items", "no collection", 404)


@unittest.skipUnless((DATA / "roads").exists(), f"no real data in {DATA}")
class RealRoads(Client):
    def test_gdal_pages_across_counties_whose_ids_repeat(self):
        counties = [DATA / f"roads/north-dakota/tl_2021_380{number}_roads.zip" for number in (15, 59)]
        self.assert_gdal_pages_as_query_lists(counties, "-100.86,46.8,-100.81,46.83", "LINEARID")
        [collection] = self.json("/collections")["collections"]
        ids = [
            f["id"]
            for page in self.pages(links_of(collection)["items"] + "?limit=5000")
            for f in page["features"]
        ]
        self.assertEqual(ids, list(range(len(ids))))
