#include "io/layout/oasis/reader.hpp"

#include <fmt/core.h>
#include <libdeflate.h>

#include <numeric>
#include <optional>

#include "io/layout/oasis/elements.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::string_view magic = "%SEMI-OASIS\r\n";
constexpr std::size_t end_record_size = 256;

enum Record : std::uint64_t {
  pad = 0,
  start = 1,
  end = 2,
  first_name = 3,
  last_name = 12,
  cell_by_number = 13,
  cell_by_name = 14,
  last_element = 27,
  property = 28,
  repeated_property = 29,
  extension_name = 30,
  numbered_extension_name = 31,
  extension_element = 32,
  extension_geometry = 33,
  compressed_block = 34,
};

/// Scheme 1 is a CRC, and scheme 2 a sum of bytes.
std::uint32_t signature(std::uint64_t scheme, std::string_view bytes) {
  if (scheme == 1) return libdeflate_crc32(0, bytes.data(), bytes.size());
  return std::accumulate(bytes.begin(), bytes.end(), 0U,
                         [](std::uint32_t sum, char c) { return sum + std::uint8_t(c); });
}

class OasisReader {
 public:
  OasisReader(std::string_view bytes, std::size_t stored_size, ReadLog& log)
      : bytes_(bytes), in_(bytes, stored_size), context_{in_, names_, builder_, log} {}

  Layout read() && {
    try {
      read_start();
      for (std::uint64_t record = in_.begin_record(); record != end; record = in_.begin_record()) {
        context_.log.progress(in_.record_start(), bytes_.size());
        read_record(record);
      }
      read_end();
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}byte {}: {}", in_.in_block() ? "in the compressed block at " : "",
                                   in_.record_start(), error.what()));
    }
    names_.resolve();
    return names_.with_layer_names(std::move(builder_).finish("OASIS", unit_));
  }

 private:
  void read_start() {
    if (in_.bytes().bytes(magic.size()) != magic)
      throw InputError("line ends were changed, as by a transfer in text mode");
    if (in_.begin_record() != start) throw InputError("the START record is missing");
    if (in_.string() != "1.0") throw InputError("the version of OASIS is not 1.0");
    unit_ = Unit(1 / in_.real()).micrometres();
    offsets_at_end_ = in_.unsigned_integer() != 0;
    if (!offsets_at_end_) skip_table_offsets();
  }

  /// The file is read from front to back, so its tables need not be found.
  void skip_table_offsets() {
    for (int i = 0; i < 12; ++i) in_.unsigned_integer();
  }

  void read_end() {
    if (in_.in_block()) throw InputError("the END record is compressed");
    in_.bytes().need(end_record_size - 1);
    if (offsets_at_end_) skip_table_offsets();
    in_.string();
    const std::uint64_t scheme = in_.unsigned_integer();
    if (scheme != 1 && scheme != 2) return;
    const std::string_view covered = bytes_.substr(0, in_.bytes().position());
    const auto stored = in_.bytes().little_endian<std::uint32_t>();
    // Writers differ on whether the signature covers the magic bytes.
    if (stored != signature(scheme, covered) && stored != signature(scheme, covered.substr(magic.size()))) {
      context_.log.warn("the checksum is wrong, so the file may be damaged");
    }
  }

  void read_record(std::uint64_t record) {
    if ((record > cell_by_name && record <= last_element) || record == extension_geometry) {
      if (!cell_) throw InputError("an element lies outside any cell");
      return cell_->read_record(record);
    }
    if (record >= first_name && record <= last_name) {
      cell_.reset();
      return names_.read_record(record, in_);
    }
    switch (record) {
      case pad:
      case repeated_property:
        return;
      case cell_by_number:
      case cell_by_name:
        return begin_cell(names_.read_cell(record == cell_by_number, in_));
      case property:
        return skip_property();
      case extension_name:
      case numbered_extension_name:
      case extension_element:
        in_.unsigned_integer();
        in_.string();
        if (record == numbered_extension_name) in_.unsigned_integer();
        return;
      case compressed_block:
        return in_.begin_block();
      default:
        throw InputError(fmt::format("{} is not a type of record", record));
    }
  }

  void begin_cell(CellId cell) {
    if (!builder_.define_cell(cell)) throw InputError("a cell is defined twice");
    cell_.emplace(context_, cell);
  }

  void skip_property() {
    const std::uint8_t info = in_.bytes().byte();
    const bool has_name = (info & 0x04) != 0;
    const bool by_number = (info & 0x02) != 0;
    if (has_name && by_number) in_.unsigned_integer();
    if (has_name && !by_number) in_.string();
    if ((info & 0x08) != 0) return;  // It has the values of the one before.
    for (std::uint64_t left = info >> 4 == 15 ? in_.unsigned_integer() : info >> 4; left > 0; --left) {
      in_.skip_property_value();
    }
  }

  std::string_view bytes_;
  OasisInput in_;
  LayoutBuilder builder_;
  OasisNames names_{builder_};
  OasisElements::Context context_;
  std::optional<OasisElements> cell_;
  double unit_ = 0;
  bool offsets_at_end_ = false;
};

}  // namespace

Layout read_oasis(std::string_view bytes, std::size_t stored_size, ReadLog& log) {
  return OasisReader(bytes, stored_size, log).read();
}

}  // namespace mullion::detail::layout
