// The library inside a program that has chosen a locale with decimal commas.

#include <gtest/gtest.h>

#include <clocale>
#include <cstdlib>
#include <locale>

#include "mullion/dataset.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace mullion {
namespace {

/// All that goes from text to numbers and back: files, a CRS, a filter, a polygon and the output.
std::string answers(const std::vector<std::string>& paths) {
  QueryOptions options;
  options.where = "width > 2.25";
  options.bbox_crs = "+proj=longlat +datum=WGS84 +pm=0.5";
  std::string text;
  for (const std::string& path : paths) {
    const Dataset dataset({path});
    text += dataset.crs();
    Query(dataset, options)
        .visit(read_polygon("POLYGON ((0.9 2.2,1.1 2.2,1.1 2.3,0.9 2.3))"), [&](const Feature& hit) {
          text += hit.geojson() + hit.wkt() + "\n";
          return true;
        });
  }
  return text;
}

TEST(Locales, ChangeNoAnswer) {
  const files::TempDir dir;
  // In Turkish, "I" and "i" aren't the same letter either.
  if (command::run({"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", dir.path("own")}).status != 0)
    GTEST_SKIP() << "localedef can't make a locale; Debian's package is locales";
  std::vector<std::string> paths = {
      dir.write("a.csv", "WIDTH2,width,LONGITUDE,LATITUDE\n1,2.5,1.5,2.25\n"),
      dir.write("a.json", R"({"type":"Feature","properties":{"id":1234,"width":2.5},)"
                          R"("geometry":{"type":"Point","coordinates":[1.5,2.25]}})")};
  for (const char* name : {"b.shp", "b.gpkg", "b.fgb"}) {
    ASSERT_EQ(command::run({"ogr2ogr", dir.path(name), paths[1], "-t_srs", "EPSG:32631"}).status, 0);
    paths.push_back(dir.path(name));
  }
  setenv("LOCPATH", dir.path().c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
  std::locale::global(std::locale("own"));
  const char mark = *std::localeconv()->decimal_point;  // NOLINT(concurrency-mt-unsafe)
  const std::string in_turkish = answers(paths);
  std::locale::global(std::locale::classic());
  unsetenv("LOCPATH");  // NOLINT(concurrency-mt-unsafe)
  EXPECT_EQ(mark, ',');
  EXPECT_EQ(std::count(in_turkish.begin(), in_turkish.end(), '\n'), 5);
  EXPECT_EQ(in_turkish, answers(paths));
}

}  // namespace
}  // namespace mullion
