// The PATTERN of a generated via, which says which cuts of its array are there.
//
// "2_F0_1_R2A" is two rows from the bottom with the cuts 11110000, then one with 10101010. All numbers are
// hexadecimal; R repeats a digit.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace mullion::detail::layout {

/// A rectangle of the array that has all its cuts.
struct CutBlock {
  std::uint32_t column;
  std::uint32_t row;
  std::uint32_t columns;
  std::uint32_t rows;
};

/// An empty pattern has every cut. Throws InputError for a malformed one.
void for_each_cut_block(std::string_view pattern, std::uint32_t columns, std::uint32_t rows,
                        const std::function<void(const CutBlock&)>& visit);

}  // namespace mullion::detail::layout
