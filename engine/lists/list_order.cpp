#include "engine/lists/list_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

namespace mullion::detail {
namespace {

/// Sorts by the upper half, keeping the order of equals.
void radix_sort(std::vector<std::uint64_t>& items, std::vector<std::uint64_t>& sorted) {
  constexpr unsigned digit_bits = 11;
  const auto digit = [](std::uint64_t item, unsigned pass) {
    return (item >> (32 + digit_bits * pass)) % (1U << digit_bits);
  };
  std::array<std::array<std::uint32_t, 1U << digit_bits>, 3> places{};
  for (const std::uint64_t item : items) {
    for (unsigned pass = 0; pass < places.size(); ++pass) ++places[pass][digit(item, pass)];
  }
  sorted.resize(items.size());
  for (unsigned pass = 0; pass < places.size(); ++pass) {
    auto& place = places[pass];
    std::exclusive_scan(place.begin(), place.end(), place.begin(), 0U);
    for (const std::uint64_t item : items) sorted[place[digit(item, pass)]++] = item;
    items.swap(sorted);
  }
}

float low(const Entry& entry) { return std::min(entry.y0, entry.y1); }
float high(const Entry& entry) { return std::max(entry.y0, entry.y1); }

/// Whether the entry reaches above the one `reach` places on.
bool is_tall(std::span<const Entry> entries, std::size_t i, std::size_t reach) {
  return i + reach < entries.size() && high(entries[i]) > low(entries[i + reach]);
}

/// An estimate of how many of the tall entries a horizontal line meets.
double mean_depth(std::span<const Entry> entries, std::span<const std::uint32_t> tall) {
  const std::size_t step = tall.size() / 64 + 1;
  std::size_t covered = 0;
  for (std::size_t i = 0; i < tall.size(); i += step) {
    const auto rest = entries.subspan(tall[i]);
    const float top = high(rest.front());
    covered +=
        std::partition_point(rest.begin(), rest.end(), [top](const Entry& e) { return low(e) < top; }) -
        rest.begin();
  }
  return static_cast<double>(covered * step) / static_cast<double>(entries.size());
}

/// The positions of the tallest entries, at most half of all, if they are worth a run of their own.
std::vector<std::uint32_t> find_tall(std::span<const Entry> entries) {
  static const double blocks_per_descent = 2;
  static const std::size_t first_reach = 32;
  std::vector<std::uint32_t> tall;
  for (std::uint32_t i = 0; i < entries.size(); ++i) {
    if (is_tall(entries, i, first_reach)) tall.push_back(i);
  }
  for (std::size_t reach = 4 * first_reach; tall.size() > entries.size() / 2; reach *= 4) {
    std::erase_if(tall, [&](std::uint32_t i) { return !is_tall(entries, i, reach); });
  }
  if (!tall.empty() && mean_depth(entries, tall) < blocks_per_descent) tall.clear();
  return tall;
}

/// Moves the entries at the ascending positions to the end, and keeps the order of both parts.
void move_to_end(std::span<Entry> entries, std::span<const std::uint32_t> positions) {
  std::vector<Entry> moved;
  moved.reserve(positions.size());
  auto kept = entries.begin() + positions.front();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    moved.push_back(entries[positions[i]]);
    const auto next = i + 1 < positions.size() ? entries.begin() + positions[i + 1] : entries.end();
    kept = std::copy(entries.begin() + positions[i] + 1, next, kept);
  }
  std::copy(moved.begin(), moved.end(), kept);
}

float level(const Entry& entry) { return entry.y0 + entry.y1; }
float slope(const Entry& entry) { return entry.y1 - entry.y0; }

/// Segments that don't cross differ in level at least as much as in slope, so they always split by level.
bool differ_more_in_slope(std::span<const Entry> entries) {
  float min_level = level(entries.front());
  float max_level = min_level;
  float min_slope = slope(entries.front());
  float max_slope = min_slope;
  for (const Entry& entry : entries) {
    min_level = std::min(min_level, level(entry));
    max_level = std::max(max_level, level(entry));
    min_slope = std::min(min_slope, slope(entry));
    max_slope = std::max(max_slope, slope(entry));
  }
  return max_slope - min_slope > max_level - min_level;
}

/// A total order, so that the result is the same with any standard library.
template <float (*key)(const Entry&)>
struct By {
  bool operator()(const Entry& a, const Entry& b) const {
    return key(a) == key(b) ? a.id < b.id : key(a) < key(b);
  }
};

/// Halves the entries again and again, at the boundaries of the list's subtrees.
void split_into_blocks(std::span<Entry> entries) {
  if (entries.size() <= lanes) return std::sort(entries.begin(), entries.end(), By<level>());
  const std::size_t half = std::bit_floor(entries.size() - 1);
  const auto middle = entries.begin() + static_cast<std::ptrdiff_t>(half);
  if (differ_more_in_slope(entries)) {
    std::nth_element(entries.begin(), middle, entries.end(), By<slope>());
  } else {
    std::nth_element(entries.begin(), middle, entries.end(), By<level>());
  }
  split_into_blocks(entries.first(half));
  split_into_blocks(entries.subspan(half));
}

}  // namespace

void KeySorter::sort() {
  constexpr std::size_t radix_pays_from = 512;
  if (keyed_.size() < radix_pays_from) {
    std::sort(keyed_.begin(), keyed_.end());
  } else if (!std::is_sorted(keyed_.begin(), keyed_.end())) {
    radix_sort(keyed_, spare_);
  }
}

void group_by_height(std::span<Entry> entries) {
  // The runs go up and down in turn, so that the block where two of them join stays tight.
  for (bool downwards = false; !entries.empty(); downwards = !downwards) {
    const std::vector<std::uint32_t> tall = find_tall(entries);
    if (!tall.empty()) move_to_end(entries, tall);
    const auto run = entries.first(entries.size() - tall.size());
    if (downwards) std::reverse(run.begin(), run.end());
    entries = entries.subspan(run.size());
  }
}

void order_across_strip(std::span<Entry> entries) {
  const auto bounded_end = std::stable_partition(entries.begin(), entries.end(),
                                                 [](const Entry& entry) { return std::isfinite(entry.y0); });
  split_into_blocks({entries.begin(), bounded_end});
}

}  // namespace mullion::detail
