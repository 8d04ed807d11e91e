#include "apps/mullion/listing_flags.hpp"
#include <algorithm>

namespace mullion::cli {

FlagGroup listing_flags() {
  return {"Output",
          {{"format,f", "NAME", "geojson (the default), geojsonseq, csv or ids", false,
            "geojson geojsonseq csv ids"},
           {"output,o", "FILE", "write here, in the format of the extension; also .gpkg, .fgb or .shp"},
           {"fields", "A,B", "only these properties"},
           {"to-crs", "CRS", "maps: convert the output, for example to EPSG:3857"}}};
}

detail::Listing listing_of(const Arguments& arguments, const std::string& path) {
  detail::Listing listing;
  listing.limit = arguments.number("limit", 0).value_or(UINT64_MAX);
  listing.to_crs = arguments.text("to-crs");
  if (!arguments.has("count") && !arguments.has("sum") && !arguments.has("density")) {
    listing.format = detail::choose_output_format(arguments.text("format"), path);
  } else if (!is_text(detail::format_of_path(path).value_or(detail::OutputFormat::csv))) {
    throw UsageError("-o " + path + ": --count, --sum and --density write plain text");
  }
  return listing;
}

detail::Crs crs_to_list(const Arguments& arguments, const detail::Source& source) {
  for (const std::string flag : {"to-crs", "bbox-crs"}) {
    if (source.kind() == detail::SourceKind::layout && arguments.has(flag))
      throw UsageError("--" + flag + " applies to maps, and this source is a layout");
  }
  return source.crs();
}

void take_as_given(const std::string& property, const detail::Source& source, QueryOptions& options) {
  if (!options.fields) return;
  const auto has_that_name = [&](const detail::Field& field) { return field.name == property; };
  if (std::ranges::none_of(source.fields(options.layers), has_that_name))
    std::erase(*options.fields, property);
}

}  // namespace mullion::cli
