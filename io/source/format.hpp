// Telling a file's format from its content, since names mislead.
#pragma once

#include <string_view>

namespace mullion::detail {

/// The first bytes of a saved index. As in PNG, they also reveal a transfer in text mode.
inline constexpr std::string_view saved_magic{"\x89MULLION\r\n\x1a\n", 12};

enum class Format {
  unknown,
  saved_index,
  gds,
  oasis,
  def,
  lef,
  json,
  shapefile,
  zip,
  geopackage,
  flatgeobuf,
  osm,
  text,  ///< None of the above, and so perhaps CSV.
};

/// `bytes` are a whole file, after `gunzipped`.
Format detect_format(std::string_view bytes);

inline bool is_layout(Format format) {
  return format == Format::gds || format == Format::oasis || format == Format::def;
}

}  // namespace mullion::detail
