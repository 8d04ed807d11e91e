// The PATTERN of a generated via, which says which cuts of its array are there.
//
// "2_F0_1_R2A" is two rows from the bottom with the cuts 11110000, then one with 10101010. All numbers are
// hexadecimal; R repeats a digit.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace mullion::detail::layout {

/// A rectangle of the array that has all its cuts.
struct CutBlock {
  std::uint32_t column;
  std::uint32_t row;
  std::uint32_t columns;
  std::uint32_t rows;
};

/// An empty pattern has every cut. Throws InputError for a malformed one.
std::vector<CutBlock> cut_blocks(std::string_view pattern, std::uint32_t columns, std::uint32_t rows);

}  // namespace mullion::detail::layout
