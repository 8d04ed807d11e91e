// The records of GDSII (Calma's "GDSII Stream Format Manual", release 6). Each is a length of two bytes that
// counts itself, a type, a byte for the type of its data, and the data. All numbers are big-endian.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace mullion::detail::layout {

enum class GdsRecord : std::uint8_t {
  header = 0x00,
  bgnlib = 0x01,
  libname = 0x02,
  units = 0x03,
  endlib = 0x04,
  bgnstr = 0x05,
  strname = 0x06,
  endstr = 0x07,
  boundary = 0x08,
  path = 0x09,
  sref = 0x0a,
  aref = 0x0b,
  text = 0x0c,
  layer = 0x0d,
  datatype = 0x0e,
  width = 0x0f,
  xy = 0x10,
  endel = 0x11,
  sname = 0x12,
  colrow = 0x13,
  node = 0x15,
  texttype = 0x16,
  string = 0x19,
  strans = 0x1a,
  mag = 0x1b,
  angle = 0x1c,
  pathtype = 0x21,
  box = 0x2d,
  boxtype = 0x2e,
  bgnextn = 0x30,
  endextn = 0x31,
  last_known = 0x45,  ///< The others up to here say nothing about geometry.
};

// The bits of STRANS.
inline constexpr std::uint16_t gds_mirror = 0x8000;
inline constexpr std::uint16_t gds_absolute = 0x0006;

// A real has a sign, a power of 16 in excess-64 notation, and a fraction of 56 bits.

inline double from_gds_real(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 56 & 0x7f) - 64;
  const double magnitude = std::ldexp(static_cast<double>(bits << 8 >> 8), 4 * exponent - 56);
  return bits >> 63 != 0 ? -magnitude : magnitude;
}

/// Exact for every double between 1e-70 and 1e70.
inline std::uint64_t to_gds_real(double value) {
  if (value == 0) return 0;
  const int exponent = static_cast<int>(std::floor(std::ilogb(value) / 4.0)) + 1;
  const auto fraction = static_cast<std::uint64_t>(std::ldexp(std::abs(value), 56 - 4 * exponent));
  return static_cast<std::uint64_t>((value < 0 ? 0x80 : 0) | (exponent + 64)) << 56 | fraction;
}

}  // namespace mullion::detail::layout
