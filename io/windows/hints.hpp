// What to tell someone whose windows can't find what they are likely to be after.
#pragma once

#include <optional>
#include <string>

#include "io/windows/windows.hpp"

namespace mullion::detail {

/// If they all miss the data's extent.
std::optional<std::string> hint_for_miss(const Windows& windows, const Box& extent, bool geographic);

/// The same, but only if they would meet it with x and y swapped.
std::optional<std::string> hint_for_swap(const Windows& windows, const Box& extent, bool geographic);

/// For windows that miss, if they look like degrees and the CRS is projected, or the other way round.
std::optional<std::string> hint_for_units(const Windows& windows, const Box& extent, const Crs& crs);

/// In a geographic CRS, if data is stored a whole turn away from a window.
std::optional<std::string> hint_for_turn(const Windows& windows, const Box& extent);

bool any_meets(const Windows& windows, const Box& box);

/// Such as "all windows lie".
std::string subject_of(const Windows& windows);
std::string swap_remark(bool geographic);

}  // namespace mullion::detail
