// The data types of OASIS (SEMI P39, section 7), read from a file or from a compressed block within it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/layout/builder.hpp"
#include "io/layout/byte_reader.hpp"

namespace mullion::detail::layout {

/// Blocks may grow to `max_compression_ratio` times the file, or to this if that is more. It is less than for
/// gzip, since two bytes of OASIS can be a whole shape.
inline constexpr std::uint64_t always_inflatable_oasis = 16 << 20;

class OasisInput {
 public:
  explicit OasisInput(std::string_view file);

  /// Reads a record's number, after leaving a compressed block that is used up.
  std::uint64_t begin_record();

  /// Reads the rest of a CBLOCK record. The next records come from its content.
  void begin_block();

  /// The position in the file of the present record, or of the block that holds it.
  [[nodiscard]] std::size_t record_start() const { return record_start_; }
  [[nodiscard]] bool in_block() const { return file_.has_value(); }
  /// The file's size and that of the blocks so far.
  [[nodiscard]] std::uint64_t expanded_size() const { return file_size_ + inflated_; }
  ByteReader& bytes() { return in_; }

  std::uint64_t unsigned_integer() {
    const std::uint8_t first = in_.byte();
    return first < 0x80 ? first : long_integer(first);
  }

  // Lengths and coordinates are refused beyond 2^32, so sums of a few can't overflow.
  std::int64_t length() { return checked_length(unsigned_integer()); }
  std::int64_t coordinate() {
    const std::uint64_t code = unsigned_integer();
    return (code & 1) != 0 ? -checked_length(code >> 1) : checked_length(code >> 1);
  }

  double real() { return real(unsigned_integer()); }
  std::string_view string() { return in_.bytes(unsigned_integer()); }
  void skip_property_value();

  /// Replaces `points` with a point list, which starts at (0, 0).
  void point_list(bool for_polygon, std::vector<Vector>& points);

  /// Nothing for the type that means "as before".
  std::optional<RepetitionId> repetition(LayoutBuilder& builder);

 private:
  static std::int64_t checked_length(std::uint64_t value) {
    if (value >> 32 != 0) throw InputError("a coordinate doesn't fit in 32 bits");
    return static_cast<std::int64_t>(value);
  }

  std::uint64_t long_integer(std::uint8_t first);
  double real(std::uint64_t type);
  Vector directed_delta(std::uint64_t code, int direction_bits);
  Vector general_delta();
  std::uint64_t dimension();
  RepetitionId irregular_repetition(std::uint64_t type, LayoutBuilder& builder);

  ByteReader in_;
  std::optional<ByteReader> file_;  ///< Where to go on after the block that `in_` reads.
  std::string block_;
  std::size_t file_size_;
  std::uint64_t inflated_ = 0;
  std::size_t record_start_ = 0;
  std::vector<Vector> offsets_;
};

}  // namespace mullion::detail::layout
