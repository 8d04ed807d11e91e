// The logarithmic method (Bentley and Saxe): insert and erase for any tree that can only be built whole.
//
// New items wait in a short list. When that fills up, it and the smaller trees are rebuilt as one, so the
// trees grow geometrically and there are O(log n) of them. An erased item is only marked, until its tree is
// half marks and is rebuilt. A query asks every tree and scans the list.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "engine/geometry/checks.hpp"

namespace mullion::detail {

/// Stands in a tree's `ids()` for an erased item.
inline constexpr std::uint32_t no_id = 0xffffffff;

/// Items of `width` values each, one after another, and their ids.
template <class Value>
struct ForestRows {
  std::size_t width = 1;
  std::vector<Value> values = {};
  std::vector<std::uint32_t> ids = {};

  [[nodiscard]] std::size_t size() const { return ids.size(); }
  std::span<const Value> operator[](std::size_t i) const { return {values.data() + i * width, width}; }

  void add(std::span<const Value> row, std::uint32_t id) {
    values.insert(values.end(), row.begin(), row.end());
    ids.push_back(id);
  }

  /// The last row takes its place.
  void remove(std::size_t i) {
    if (i + 1 != size()) std::copy_n(&values[values.size() - width], width, &values[i * width]);
    values.resize(values.size() - width);
    ids[i] = ids.back();
    ids.pop_back();
  }
};

/// A `Tree` is made from `ForestRows<Tree::Value>`, which it may reorder, and has
///
///   ids()            the id at each position, or `no_id`
///   size()           the number of items that aren't erased
///   erase(position)
///   add_to(rows)     appends those items
///   waiting_room     how many items are quicker to scan than to keep in a tree
///
/// `Waiting` may add to `ForestRows` whatever makes them quicker to scan.
template <class Tree, class Waiting = ForestRows<typename Tree::Value>>
class Forest {
 public:
  using Value = typename Tree::Value;

  /// The first items, whose ids are their positions.
  Forest(std::size_t width, std::span<const Value> values) : places_(values.size() / width) {
    waiting_.width = width;
    ForestRows<Value> rows{width, {values.begin(), values.end()}, std::vector<std::uint32_t>(places_.size())};
    std::iota(rows.ids.begin(), rows.ids.end(), 0U);
    if (rows.size() != 0) replace(0, 0, std::move(rows));
  }

  /// If this throws, the items are as they were. The same goes for `erase`.
  std::uint32_t insert(std::span<const Value> row) {
    if (waiting_.size() == Tree::waiting_room) plant();
    waiting_.values.reserve(Tree::waiting_room * waiting_.width);
    waiting_.ids.reserve(Tree::waiting_room);
    if (free_.empty()) {
      check_count(places_.size() + 1, "item");
      places_.emplace_back();
      free_.push_back(static_cast<std::uint32_t>(places_.size() - 1));
    }
    const std::uint32_t id = free_.back();
    free_.pop_back();
    places_[id] = {in_waiting, static_cast<std::uint32_t>(waiting_.size())};
    waiting_.add(row, id);
    return id;
  }

  bool erase(std::uint32_t id) {
    if (!contains(id)) return false;
    if (const std::uint32_t tree = places_[id].tree; tree != in_waiting && is_half_erased(trees_[tree]))
      renew(tree);
    free_.push_back(id);
    const Place place = std::exchange(places_[id], Place{});
    if (place.tree != in_waiting) {
      trees_[place.tree].erase(place.position);
    } else {
      waiting_.remove(place.position);
      if (place.position < waiting_.size()) places_[waiting_.ids[place.position]] = place;
    }
    return true;
  }

  [[nodiscard]] bool contains(std::uint32_t id) const {
    return id < places_.size() && places_[id].tree != nowhere;
  }

  [[nodiscard]] std::size_t size() const {
    return std::accumulate(trees_.begin(), trees_.end(), waiting_.size(),
                           [](std::size_t sum, const Tree& tree) { return sum + tree.size(); });
  }

  /// The oldest, and so the largest, first.
  [[nodiscard]] std::span<const Tree> trees() const { return trees_; }
  [[nodiscard]] const Waiting& waiting() const { return waiting_; }

  /// The items that have gone into trees so far: all the work of the updates.
  [[nodiscard]] std::size_t items_built() const { return items_built_; }

  [[nodiscard]] std::size_t memory_bytes() const {
    std::size_t bytes = waiting_.values.capacity() * sizeof(Value) + places_.capacity() * sizeof(Place) +
                        (waiting_.ids.capacity() + free_.capacity()) * sizeof(std::uint32_t);
    for (const Tree& tree : trees_) bytes += tree.memory_bytes();
    return bytes;
  }

 private:
  static constexpr std::uint32_t nowhere = 0xffffffff;
  static constexpr std::uint32_t in_waiting = nowhere - 1;

  struct Place {
    std::uint32_t tree = nowhere;
    std::uint32_t position = 0;
  };

  static bool is_half_erased(const Tree& tree) { return 2 * tree.size() <= tree.ids().size(); }

  /// Trees that are this close in size are merged. That keeps the sizes geometric, and moves an item only to
  /// a tree that is larger by two thirds.
  static bool is_close(std::size_t older, std::size_t newer) { return 2 * older < 3 * newer; }

  /// Adds to `count` the trees before `first` that must merge with so many items, and returns the first of
  /// them.
  std::size_t take_in(std::size_t first, std::size_t& count) const {
    while (first != 0 && is_close(trees_[first - 1].size(), count)) count += trees_[--first].size();
    return first;
  }

  void plant() {
    std::size_t count = waiting_.size();
    const std::size_t first = take_in(trees_.size(), count);
    ForestRows<Value> rows = gather(first, trees_.size(), count);
    for (std::size_t i = 0; i < waiting_.size(); ++i) rows.add(waiting_[i], waiting_.ids[i]);
    replace(first, trees_.size(), std::move(rows));
    waiting_.values.clear();
    waiting_.ids.clear();
  }

  /// Rebuilds a tree without its marks, and with all later ones if it has shrunk to their order of size.
  void renew(std::size_t first) {
    std::size_t end = first + 1;
    std::size_t count = trees_[first].size();
    if (end < trees_.size() && is_close(count, trees_[end].ids().size())) {
      while (end < trees_.size()) count += trees_[end++].size();
      first = take_in(first, count);
    }
    replace(first, end, gather(first, end, count));
  }

  [[nodiscard]] ForestRows<Value> gather(std::size_t first, std::size_t end, std::size_t count) const {
    ForestRows<Value> rows{waiting_.width};
    rows.values.reserve(count * rows.width);
    rows.ids.reserve(count);
    for (std::size_t tree = first; tree < end; ++tree) trees_[tree].add_to(rows);
    return rows;
  }

  /// Either one tree is replaced, or all from `first` on, so no other changes its number.
  void replace(std::size_t first, std::size_t end, ForestRows<Value> rows) {
    Tree tree(std::move(rows));
    if (first == end) {
      trees_.push_back(std::move(tree));
    } else {
      trees_[first] = std::move(tree);
      while (--end > first) trees_.pop_back();
    }
    const std::span<const std::uint32_t> ids = trees_[first].ids();
    for (std::uint32_t position = 0; position < ids.size(); ++position)
      places_[ids[position]] = {static_cast<std::uint32_t>(first), position};
    items_built_ += ids.size();
  }

  std::vector<Tree> trees_;
  Waiting waiting_;
  std::vector<Place> places_;        // By id.
  std::vector<std::uint32_t> free_;  // Erased ids, to be given again.
  std::size_t items_built_ = 0;
};

}  // namespace mullion::detail
