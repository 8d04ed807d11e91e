// What Mullion reads of a map before GDAL sees it.

#include "io/files/input_file.hpp"
#include "io/maps/crs_vetting.hpp"
#include "io/maps/osm_xml.hpp"
#include "io/maps/shapefile.hpp"
#include "tests/fuzz/harness.hpp"

void mullion::detail::fuzz::try_input(std::string_view input) {
  MapFile file{"-", "", blob_of(input), false, detect_format(input)};
  if (file.format == Format::zip || file.format == Format::shapefile) {
    for_each_shapefile(file, silence(), [](const Shapefile& parts) {
      require(as_text(parts.shx).size() >= 100, "a shapefile has an index");
    });
  } else if (file.format == Format::flatgeobuf) {
    flatgeobuf_names_a_file(input);
  } else if (file.format != Format::osm) {
    names_a_file(input);
  } else if (const std::optional<Blob> tidied = tidied_osm_xml(file, silence())) {
    require(as_text(*tidied).ends_with("</osm>"), "a tidied document is whole");
  }
}
