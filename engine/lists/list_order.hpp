// Orders that keep a list's envelopes tight. None of them affects what a search finds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/lists/list_writer.hpp"

namespace mullion::detail {

/// The positions of the keys in ascending order of key; equal keys keep their order.
std::vector<std::uint32_t> ascending_order(std::span<const float> keys);

/// A stable sort by a float key, in linear time.
template <class Item, class Key>
void sort_by(std::vector<Item>& items, Key key) {
  std::vector<float> keys(items.size());
  std::transform(items.begin(), items.end(), keys.begin(), key);
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const std::uint32_t i : ascending_order(keys)) sorted.push_back(items[i]);
  items.swap(sorted);
}

/// For entries in order of low y. One tall entry stretches the envelopes of its block and of every node
/// above, so where that costs more than a second descent, the tall ones move to a run of their own.
void group_by_height(std::span<Entry> entries);

/// For the entries of a strip. Segments that don't cross end up in the classical order, from the lowest to
/// the highest. Those that do are grouped by slope as well.
void order_across_strip(std::span<Entry> entries);

}  // namespace mullion::detail
