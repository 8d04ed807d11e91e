#include "io/layout/oasis/input.hpp"

#include <fmt/core.h>
#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <new>

#include "engine/layout/limits.hpp"
#include "io/layout/inflation.hpp"

namespace mullion::detail::layout {

OasisInput::OasisInput(std::string_view file, std::size_t stored_size)
    : in_(file, "the file is truncated: it ends before its END record does"),
      stored_size_(stored_size),
      room_(most_inflated_layout(stored_size) - file.size()) {}

std::uint64_t OasisInput::begin_record() {
  if (file_ && in_.left() == 0) {
    in_ = *file_;
    file_.reset();
  }
  if (!file_) record_start_ = in_.position();
  return unsigned_integer();
}

void OasisInput::begin_block() {
  if (in_block()) throw InputError("a compressed block lies within another");
  if (unsigned_integer() != 0) throw InputError("a block is compressed by an unknown method");
  const std::uint64_t size = unsigned_integer();
  const std::string_view compressed = string();
  if (size > room_) {
    throw InputError(
        fmt::format("compressed blocks grow to more than {} times the file", max_compression_ratio));
  }
  // DEFLATE needs two bits for its longest match, of 258 bytes.
  if (size / 1032 > compressed.size()) throw InputError("a compressed block is too short for its size");
  room_ -= size;
  block_.resize(size);
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  if (libdeflate_deflate_decompress(inflater.get(), compressed.data(), compressed.size(), block_.data(), size,
                                    nullptr) != LIBDEFLATE_SUCCESS) {
    throw InputError("a compressed block is damaged");
  }
  file_ = in_;
  in_ = ByteReader(block_, "a record runs past the end of its compressed block");
}

std::uint64_t OasisInput::long_integer(std::uint8_t first) {
  std::uint64_t value = first & 0x7fU;
  for (unsigned shift = 7;; shift = std::min(shift + 7, 64U)) {
    const std::uint8_t byte = in_.byte();
    const std::uint64_t digit = byte & 0x7fU;
    if (digit != 0) {  // Zeros may pad a number to any length.
      if (shift + std::bit_width(digit) > 64) throw InputError("a number doesn't fit in 64 bits");
      value |= digit << shift;
    }
    if (byte < 0x80) return value;
  }
}

double OasisInput::real(std::uint64_t type) {
  if (type == 6) return std::bit_cast<float>(in_.little_endian<std::uint32_t>());
  if (type == 7) return std::bit_cast<double>(in_.little_endian<std::uint64_t>());
  if (type > 7) throw InputError(fmt::format("{} is not a type of number", type));
  // A whole number, a reciprocal or a ratio, each positive and then negative.
  const double above = type / 2 == 1 ? 1 : static_cast<double>(unsigned_integer());
  const double below = type / 2 == 0 ? 1 : static_cast<double>(unsigned_integer());
  if (below == 0) throw InputError("a number's denominator is 0");
  return (type % 2 == 0 ? above : -above) / below;
}

void OasisInput::skip_property_value() {
  const std::uint64_t type = unsigned_integer();
  if (type >= 10 && type <= 12) {
    string();
  } else if (type >= 8 && type <= 15) {
    unsigned_integer();
  } else {
    real(type);
  }
}

Vector OasisInput::directed_delta(std::uint64_t code, int direction_bits) {
  static constexpr std::array<Vector, 8> directions{
      {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};
  return directions[code & ((1U << direction_bits) - 1)] * checked_length(code >> direction_bits);
}

Vector OasisInput::general_delta() {
  const std::uint64_t code = unsigned_integer();
  if ((code & 1) == 0) return directed_delta(code >> 1, 3);
  const std::int64_t x = checked_length(code >> 2);
  return {(code & 2) != 0 ? -x : x, coordinate()};
}

void OasisInput::point_list(bool for_polygon, std::vector<Vector>& points) {
  const std::uint64_t type = unsigned_integer();
  const std::uint64_t count = unsigned_integer();
  if (type > 5) throw InputError(fmt::format("{} is not a type of point list", type));
  check_limit(count, max_vertices, "vertices in one shape");
  points.assign(1, {0, 0});
  Vector delta{0, 0};
  bool horizontal = type == 0;  // Types 0 and 1 turn at every point.
  for (std::uint64_t i = 0; i < count; ++i, horizontal = !horizontal) {
    if (type <= 1) delta = Vector{horizontal ? 1 : 0, horizontal ? 0 : 1} * coordinate();
    if (type == 2 || type == 3) delta = directed_delta(unsigned_integer(), static_cast<int>(type));
    if (type == 4) delta = general_delta();
    if (type == 5) delta = delta + general_delta();
    points.push_back(widened(on_grid(points.back() + delta)));
  }
  if (for_polygon && type <= 1)
    points.push_back(horizontal ? Vector{0, points.back().y} : Vector{points.back().x, 0});
}

std::uint64_t OasisInput::dimension() {
  const std::uint64_t beyond_two = unsigned_integer();
  if (beyond_two > max_array_side - 2) {
    throw InputError(fmt::format("more than {} columns or rows in one array", max_array_side));
  }
  return beyond_two + 2;
}

std::optional<RepetitionId> OasisInput::repetition(LayoutBuilder& builder) {
  // A step of nothing makes no further copies, here and below, as in KLayout.
  const auto regular = [&](Lattice lattice) {
    if (lattice.column_step == Vector{0, 0}) lattice.columns = 1;
    if (lattice.row_step == Vector{0, 0}) lattice.rows = 1;
    return builder.repetition(lattice);
  };
  // The members of a braced list are read from left to right.
  switch (const std::uint64_t type = unsigned_integer()) {
    case 0:
      return std::nullopt;
    case 1:
      return regular({dimension(), dimension(), {length(), 0}, {0, length()}});
    case 2:
      return regular({dimension(), 1, {length(), 0}});
    case 3:
      return regular({1, dimension(), {0, 0}, {0, length()}});
    case 8:
      return regular({dimension(), dimension(), general_delta(), general_delta()});
    case 9:
      return regular({dimension(), 1, general_delta()});
    default:
      return irregular_repetition(type, builder);
  }
}

/// Types 4 and 5 go along x, 6 and 7 along y, and 10 and 11 anywhere. The odd ones have a grid.
RepetitionId OasisInput::irregular_repetition(std::uint64_t type, LayoutBuilder& builder) {
  if (type > 11) throw InputError(fmt::format("{} is not a type of repetition", type));
  const std::uint64_t count = dimension();
  const std::int64_t grid = type % 2 == 1 ? on_grid({length(), 0}).x : 1;
  offsets_.assign(1, {0, 0});
  for (std::uint64_t i = 1; i < count; ++i) {
    const Vector delta = type >= 10 ? general_delta() : Vector{type < 6 ? 1 : 0, type < 6 ? 0 : 1} * length();
    if (delta != Vector{0, 0}) offsets_.push_back(widened(on_grid(offsets_.back() + delta * grid)));
  }
  return builder.repetition(offsets_);
}

}  // namespace mullion::detail::layout
