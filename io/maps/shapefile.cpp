#include "io/maps/shapefile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <map>
#include <set>

#include "io/files/input_file.hpp"
#include "io/files/number_at.hpp"
#include "io/files/zip.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

// Sizes and offsets are from the ESRI Shapefile Technical Description (1998) and the dBASE III file header.
constexpr std::size_t header_size = 100;
constexpr std::size_t record_header_size = 8;
constexpr std::size_t length_offset = 24;
constexpr std::size_t extent_offset = 36;
constexpr std::size_t dbf_entry_size = 32;

/// Finds a part by its extension, which has a dot and lower-case letters.
using PartFinder = std::function<std::optional<Blob>(const std::string& extension)>;

/// Lengths and offsets are big-endian counts of 16-bit words.
std::uint64_t bytes_in_words(std::string_view file, std::size_t at) {
  return 2 * std::uint64_t{__builtin_bswap32(number_at<std::uint32_t>(file, at))};
}

void put_words(std::vector<char>& index, std::size_t at, std::uint64_t bytes) {
  index.resize(std::max(index.size(), at + 4));
  for (std::size_t i = 0; i < 4; ++i) index[at + i] = static_cast<char>(bytes / 2 >> (24 - 8 * i));
}

bool is_single_point(std::uint32_t type) { return type == 1 || type == 11 || type == 21; }

/// Of the vertices that the record holds, whatever it declares.
Box bounds_of_record(std::string_view content) {
  constexpr std::uint32_t multipatch = 31;
  const auto type = number_at<std::uint32_t>(content, 0);
  if (type == 0) return empty_box;
  std::uint64_t at = 4;
  std::uint64_t count = 1;
  if (type % 10 == 8) {  // Multipoints.
    count = number_at<std::uint32_t>(content, 36);
    at = 40;
  } else if (!is_single_point(type)) {
    count = number_at<std::uint32_t>(content, 40);
    at = 44 + std::uint64_t{number_at<std::uint32_t>(content, 36)} * (type == multipatch ? 8 : 4);
  }
  Box box = empty_box;
  for (; count > 0 && at + sizeof(Point) <= content.size(); --count, at += sizeof(Point))
    box = united(box, number_at<Point>(content, at));
  return box;
}

class PartChecker {
 public:
  /// `name` is for messages.
  PartChecker(std::string name, Reporter& reporter) : name_(std::move(name)), reporter_(reporter) {}

  Shapefile assemble(std::string layer, const Blob& shp, const PartFinder& find) {
    whole_shp_ = as_text(shp);
    shp_ = declared_part(shp, ".shp");
    const std::optional<Blob> shx = find(".shx");
    std::vector<char> index = shx ? copy_of(declared_part(*shx, ".shx")) : new_index();
    const std::uint64_t shapes = (index.size() - header_size) / record_header_size;
    const std::optional<Blob> dbf = find(".dbf");
    if (dbf) check_table(as_text(*dbf), shapes);
    if (!dbf) warn("there is no .dbf file, so the features have no attributes");
    check_records(index, shapes, dbf.has_value());
    const auto text_of = [&](const char* extension) {
      const Blob text = without_wide_encoding(find(extension).value_or(Blob()), name_);
      return valid_utf8(trimmed(as_text(text).substr(0, most_text)));
    };
    return {std::move(layer), shp, Blob(std::move(index)), dbf, text_of(".prj"), text_of(".cpg"),
            has_stale_bounds_};
  }

 private:
  static constexpr std::size_t most_text = 20'000;

  static std::vector<char> copy_of(std::string_view bytes) { return {bytes.begin(), bytes.end()}; }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", name_, cause));
  }
  void warn(std::string_view cause) const { reporter_.warn(fmt::format("{}: {}", name_, cause)); }

  [[noreturn]] void fail_truncated(std::string_view extension, std::string_view part) const {
    fail(fmt::format("the {} file is truncated: it ends after {}", extension, counted(part.size(), "byte")));
  }

  /// As much as a .shp or .shx declares, which it must have.
  [[nodiscard]] std::string_view declared_part(const Blob& blob, std::string_view extension) const {
    const std::string_view part = as_text(blob);
    const std::uint64_t length = part.size() < header_size ? 0 : bytes_in_words(part, length_offset);
    if (length > part.size() || length < header_size) fail_truncated(extension, part);
    return part.substr(0, length);
  }

  /// A .shx is the header of the .shp, and the offset and length of each record.
  [[nodiscard]] std::vector<char> new_index() const {
    std::vector<char> index = copy_of(shp_.substr(0, header_size));
    for (std::uint64_t at = header_size; at + record_header_size <= shp_.size();) {
      const std::uint64_t length = bytes_in_words(shp_, at + 4);
      if (length == 0) fail(fmt::format("the .shp file is damaged at byte {}", at));
      put_words(index, index.size(), at);
      put_words(index, index.size(), length);
      at += record_header_size + length;
      if (at > shp_.size()) fail("the last record of the .shp file is truncated");
    }
    put_words(index, length_offset, index.size());
    return index;
  }

  void check_table(std::string_view dbf, std::uint64_t shapes) const {
    if (dbf.size() < dbf_entry_size) fail_truncated(".dbf", dbf);
    const std::uint64_t rows = number_at<std::uint32_t>(dbf, 4);
    const std::uint64_t start = number_at<std::uint16_t>(dbf, 8);
    const std::uint64_t row_size = number_at<std::uint16_t>(dbf, 10);
    if (start + rows * row_size > dbf.size()) fail_truncated(".dbf", dbf);
    std::uint64_t widths = 1;
    for (std::size_t at = dbf_entry_size; at + dbf_entry_size <= start && dbf[at] != '\r';
         at += dbf_entry_size)
      widths += number_at<std::uint8_t>(dbf, at + 16);
    if (start < dbf_entry_size || widths > row_size)
      fail("the .dbf file is damaged: its fields don't fit its rows");
    if (rows != shapes) {
      fail(
          fmt::format("the .shp file has {} and the .dbf file {}, so they don't belong together; "
                      "move the .dbf away to read the shapes alone",
                      counted(shapes, "shape"), counted(rows, "row")));
    }
  }

  /// Also mends the extent, since GDAL finds nothing in a window that misses the declared one.
  void check_records(std::vector<char>& index, std::uint64_t shapes, bool is_counted) {
    const std::string_view entries(index.data(), index.size());
    Box extent = empty_box;
    std::uint64_t total = 0;
    std::uint64_t end = header_size;
    for (std::uint64_t shape = 0; shape < shapes; ++shape) {
      const std::size_t entry = header_size + shape * record_header_size;
      const std::uint64_t start = bytes_in_words(entries, entry) + record_header_size;
      const std::uint64_t length = bytes_in_words(entries, entry + 4);
      total += length;
      if (start > whole_shp_.size() || total > whole_shp_.size()) {
        fail(
            fmt::format("the .shx file promises more than the .shp file holds, at shape {}; if the .shp "
                        "isn't truncated, move the .shx away",
                        shape));
      }
      end = std::max(end, start + length);
      const std::string_view content = whole_shp_.substr(start, length);
      const Box box = bounds_of_record(content);
      extent = united(extent, box);
      has_stale_bounds_ |= !is_empty(box) && !is_single_point(number_at<std::uint32_t>(content, 0)) &&
                           !contains(number_at<Box>(content, 4), box);
    }
    if (!is_counted && end + record_header_size < shp_.size())
      warn(fmt::format("the .shx file lists {}, and the .shp file goes on after them",
                       counted(shapes, "shape")));
    if (!is_empty(extent)) std::memcpy(&index[extent_offset], &extent, sizeof extent);
  }

  std::string name_;
  Reporter& reporter_;
  std::string_view whole_shp_;
  std::string_view shp_;  ///< As much as its header declares.
  bool has_stale_bounds_ = false;
};

std::optional<Blob> part_beside(const std::string& shp, std::string extension) {
  std::error_code ignored;
  fs::path path = fs::path(shp).replace_extension(extension);
  std::for_each(extension.begin() + 1, extension.end(),
                [](char& c) { c = static_cast<char>(c - 'a' + 'A'); });
  if (!fs::is_regular_file(path, ignored)) path.replace_extension(extension);
  return fs::is_regular_file(path, ignored) ? std::optional(map_file(path)) : std::nullopt;
}

bool names_another_map(std::string_view name) {
  return std::ranges::any_of(split(".gpkg .geojson .fgb .pbf .osm .kml .gml .zip", ' '),
                             [&](std::string_view extension) { return name.ends_with(extension); });
}

void for_each_in_zip(const MapFile& file, Reporter& reporter,
                     const std::function<void(const Shapefile&)>& visit) {
  const ZipArchive zip(file.content, file.path);
  std::map<std::string, const ZipArchive::Member*> members;  // By name, with the extension in lower case.
  for (const ZipArchive::Member& member : zip.members()) {
    const std::size_t dot = std::min(member.name.rfind('.'), member.name.size());
    // macOS adds a file of metadata with this prefix for each real one.
    if (member.name.compare(member.name.rfind('/') + 1, 2, "._") == 0) continue;
    const std::string name = member.name.substr(0, dot) + lower_case(member.name.substr(dot));
    if (!members.emplace(name, &member).second && name.ends_with(".shp"))
      throw InputError(fmt::format("{}: the zip file holds {} twice", file.path, name));
  }
  std::multiset<std::string> layers;
  for (const auto& [name, member] : members) {
    if (name.ends_with(".shp")) layers.insert(fs::path(name).stem());
  }
  const std::size_t count = layers.size();
  if (count == 0)
    throw InputError(
        fmt::format("{}: the zip file holds no shapefile; unpack other formats first", file.path));
  for (const auto& [name, shp] : members) {
    if (names_another_map(name))
      reporter.warn(fmt::format("{}: {} is no shapefile, and is left out; unpack it first", file.path, name));
    if (!name.ends_with(".shp")) continue;
    const std::string stem = name.substr(0, name.size() - 4);
    const auto find = [&](const std::string& extension) {
      const auto found = members.find(stem + extension);
      return found == members.end() ? std::nullopt : std::optional(zip.read(*found->second));
    };
    PartChecker checker(count == 1 ? file.path : fmt::format("{}, {}", file.path, shp->name), reporter);
    std::string layer = layers.count(fs::path(name).stem()) > 1 ? stem : stem.substr(stem.rfind('/') + 1);
    std::ranges::replace(layer, '/', '_');
    visit(checker.assemble(layer, zip.read(*shp), find));
  }
}

}  // namespace

void for_each_shapefile(const MapFile& file, Reporter& reporter,
                        const std::function<void(const Shapefile&)>& visit) {
  if (file.format == Format::zip) return for_each_in_zip(file, reporter, visit);
  const std::string extension = lower_case(fs::path(file.path).extension().string());
  if (extension == ".shx")
    throw InputError(fmt::format("{}: this is a shapefile's index; name the .shp file", file.path));
  // Each part may be gzipped by itself.
  const bool is_gzipped = extension == ".gz";
  const std::string shp = is_gzipped ? file.path.substr(0, file.path.size() - 3) : file.path;
  const auto find = [&](const std::string& wanted) -> std::optional<Blob> {
    if (shp == "-") return std::nullopt;
    const std::string packed = fs::path(shp).replace_extension(wanted + ".gz");
    std::error_code ignored;
    return is_gzipped && fs::is_regular_file(packed, ignored) ? read_file(packed) : part_beside(shp, wanted);
  };
  visit(PartChecker(file.path, reporter).assemble(layer_name_of(file.path), file.content, find));
}

}  // namespace mullion::detail
