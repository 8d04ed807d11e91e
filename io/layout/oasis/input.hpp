// The data types of OASIS (SEMI P39, section 7), read from a file or from a compressed block within it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/layout/builder.hpp"
#include "io/files/byte_reader.hpp"

namespace mullion::detail::layout {

class OasisInput {
 public:
  OasisInput(std::string_view file, std::size_t stored_size);

  /// Reads a record's number, after leaving a compressed block that is used up.
  std::uint64_t begin_record();

  /// Reads the rest of a CBLOCK record. The next records come from its content.
  void begin_block();

  /// The position in the file of the present record, or of the block that holds it.
  [[nodiscard]] std::size_t record_start() const { return record_start_; }
  [[nodiscard]] bool in_block() const { return file_.has_value(); }
  [[nodiscard]] std::size_t stored_size() const { return stored_size_; }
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
  std::size_t stored_size_;
  std::size_t room_;  ///< For the content of further blocks.
  std::size_t record_start_ = 0;
  std::vector<Vector> offsets_;
};

}  // namespace mullion::detail::layout
