// Reading a binary file from front to back, never past its end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "mullion/error.hpp"

namespace mullion::detail {

class ByteReader {
 public:
  /// `at_end` is the message of the InputError for reading more than there is.
  ByteReader(std::string_view bytes, const char* at_end) : bytes_(bytes), at_end_(at_end) {}

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::size_t left() const { return bytes_.size() - position_; }

  /// Throws unless that many bytes are left.
  void need(std::uint64_t count) const {
    if (count > left()) throw InputError(at_end_);
  }

  std::uint8_t byte() {
    need(1);
    return static_cast<std::uint8_t>(bytes_[position_++]);
  }

  std::string_view bytes(std::uint64_t count) {
    need(count);
    position_ += count;
    return {bytes_.data() + position_ - count, count};
  }

  template <class Unsigned>
  Unsigned big_endian() {
    Unsigned value = 0;
    for (const char c : bytes(sizeof value)) value = static_cast<Unsigned>(value << 8 | std::uint8_t(c));
    return value;
  }

  template <class Unsigned>
  Unsigned little_endian() {
    Unsigned value = 0;
    for (std::size_t i = 0; i < sizeof value; ++i) value |= Unsigned{byte()} << (8 * i);
    return value;
  }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
  const char* at_end_;
};

}  // namespace mullion::detail
