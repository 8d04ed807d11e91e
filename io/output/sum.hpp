// --sum: the total of one field over the hits of a window.
#pragma once

#include <cstdint>

#include "io/source/window.hpp"

namespace mullion::detail {

/// Nulls count for nothing, and text that spells a number as that number. Whole numbers add up exactly, and
/// give an integer if that holds their sum; anything else gives a real. Other text is a UsageError.
Value sum_of(const Selection& selection, const Window& window, std::uint32_t field);

}  // namespace mullion::detail
