// Builds a k-d tree, and keeps it right as points are erased.

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "engine/geometry/box.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/trees/kd_tree.hpp"

namespace mullion::detail {
namespace {

constexpr double no_coordinate = std::numeric_limits<double>::quiet_NaN();

/// Splitting the widest axis keeps cells round, which a nearest search needs. Taking the axes in turn is what
/// bounds a window's cost. So the widest is split, unless it is already this many splits ahead of another.
constexpr std::uint8_t max_lead = 6;

}  // namespace

template <std::size_t fixed>
class StaticKdTree::Builder {
 public:
  Builder(StaticKdTree& tree, ForestRows<double>& points)
      : tree_(tree), points_(points), keys_(points.size()) {}

  void build() {
    for (std::uint32_t i = 0; i < keys_.size(); ++i) keys_[i].row = i;
    std::vector<std::uint8_t> splits(dimension());
    build(1, splits);
  }

 private:
  struct Key {
    double coordinate;
    std::uint32_t row;
  };

  [[nodiscard]] std::size_t dimension() const { return fixed != 0 ? fixed : points_.width; }
  [[nodiscard]] double coordinate(const Key& key, std::size_t axis) const {
    return points_.values[key.row * dimension() + axis];
  }

  /// `splits` counts, for each axis, the ancestors that split on it.
  void build(std::size_t node, std::vector<std::uint8_t>& splits) {
    const std::size_t first = tree_.first_position(node);
    const auto keys = std::span(keys_).subspan(first, tree_.end_position(node) - first);
    if (tree_.is_leaf(node)) {
      write_leaf(first, keys);
    } else {
      const std::size_t axis = choose_axis(keys, splits);
      for (Key& key : keys) key.coordinate = coordinate(key, axis);
      std::nth_element(keys.data(), &keys_[tree_.first_position(2 * node + 1)], keys.data() + keys.size(),
                       [](const Key& a, const Key& b) { return a.coordinate < b.coordinate; });
      ++splits[axis];
      if (keys.size() > stretch_size / 4) {
        auto own_splits = splits;
        run_tasks({[&] { build(2 * node, splits); }, [&] { build(2 * node + 1, own_splits); }});
      } else {
        build(2 * node, splits);
        build(2 * node + 1, splits);
      }
      --splits[axis];
    }
    tree_.fit(node);
  }

  [[nodiscard]] std::size_t choose_axis(std::span<const Key> keys,
                                        std::span<const std::uint8_t> splits) const {
    std::size_t widest = 0;
    std::size_t neglected = 0;
    double greatest = 0;
    for (std::size_t axis = 0; axis < dimension(); ++axis) {
      Interval extent{infinity, -infinity};
      for (const Key& key : keys) {
        const double value = coordinate(key, axis);
        extent = {std::min(extent.low, value), std::max(extent.high, value)};
      }
      const double width = extent.high - extent.low;
      // No window's side cuts through points that agree on its axis.
      if (width == 0) continue;
      if (greatest == 0 || splits[axis] < splits[neglected]) neglected = axis;
      if (width > greatest) widest = axis;
      greatest = std::max(greatest, width);
    }
    return splits[widest] < splits[neglected] + max_lead ? widest : neglected;
  }

  void write_leaf(std::size_t first, std::span<const Key> keys) {
    double* const block = &tree_.blocks_[tree_.slot_of(first)];
    if (keys.size() < leaf_size) std::fill_n(block, leaf_size * dimension(), no_coordinate);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      for (std::size_t axis = 0; axis < dimension(); ++axis)
        block[axis * leaf_size + i] = coordinate(keys[i], axis);
      tree_.ids_[first + i] = points_.ids[keys[i].row];
    }
  }

  StaticKdTree& tree_;
  const ForestRows<double>& points_;
  std::vector<Key> keys_;
};

StaticKdTree::StaticKdTree(ForestRows<double> points)
    : dimension_(points.width),
      leaves_((points.size() + leaf_size - 1) / leaf_size),
      lowest_level_(std::bit_ceil(leaves_)),
      blocks_(leaves_ * leaf_size * dimension_),
      bounds_(leaves_ * 4 * dimension_),
      counts_(2 * leaves_),
      ids_(points.size()) {
  with_fixed_dimension(dimension_, [&](auto fixed) { Builder<fixed>(*this, points).build(); });
}

void StaticKdTree::fit(std::size_t node) {
  double* const bounds = &bounds_[bounds_of(node, dimension_)];
  if (!is_leaf(node)) {
    const double* const children = &bounds_[bounds_of(2 * node, dimension_)];
    for (std::size_t at = 0; at < 4 * dimension_; at += 4) {
      bounds[at] = std::min(children[at], children[at + 1]);
      bounds[at + 2] = std::max(children[at + 2], children[at + 3]);
    }
    counts_[node] = counts_[2 * node] + counts_[2 * node + 1];
    return;
  }
  const double* const block = &blocks_[slot_of(first_position(node))];
  for (std::size_t axis = 0; axis < dimension_; ++axis) {
    Interval extent{infinity, -infinity};
    // Given a NaN as their second argument, min and max return their first.
    for (const double value : std::span(block + axis * leaf_size, leaf_size))
      extent = {std::min(extent.low, value), std::max(extent.high, value)};
    bounds[4 * axis] = extent.low;
    bounds[4 * axis + 2] = extent.high;
  }
  counts_[node] = std::count_if(block, block + leaf_size, [](double value) { return !std::isnan(value); });
}

void StaticKdTree::erase(std::uint32_t position) {
  ids_[position] = no_id;
  for (std::size_t axis = 0; axis < dimension_; ++axis)
    blocks_[slot_of(position) + axis * leaf_size] = no_coordinate;
  std::size_t node = lowest_level_ + position / leaf_size;
  if (node >= 2 * leaves_) node -= leaves_;
  for (; node != 0; node /= 2) fit(node);
}

void StaticKdTree::add_to(ForestRows<double>& points) const {
  for (std::size_t position = 0; position < ids_.size(); ++position) {
    if (ids_[position] == no_id) continue;
    for (std::size_t axis = 0; axis < dimension_; ++axis)
      points.values.push_back(blocks_[slot_of(position) + axis * leaf_size]);
    points.ids.push_back(ids_[position]);
  }
}

std::size_t StaticKdTree::memory_bytes() const {
  return blocks_.memory_bytes() + bounds_.memory_bytes() + counts_.memory_bytes() + ids_.memory_bytes();
}

}  // namespace mullion::detail
