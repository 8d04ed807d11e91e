// A number or a record of numbers anywhere in a little-endian file, for formats that are read out of order.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace mullion::detail {

/// Zero if it lies beyond the end.
template <class Number>
Number number_at(std::string_view bytes, std::uint64_t at) {
  Number number{};
  if (at <= bytes.size() && bytes.size() - at >= sizeof number)
    std::memcpy(&number, bytes.data() + at, sizeof number);
  return number;
}

}  // namespace mullion::detail
