#include "mullion/kd_tree.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/box.hpp"
#include "engine/geometry/checks.hpp"
#include "engine/trees/kd_tree.hpp"

namespace mullion {
namespace {

using detail::NearestHeap;
using detail::Shortlist;
using Trees = detail::Forest<detail::StaticKdTree>;

/// Whether the squares of differences of such coordinates may overflow or underflow a double. Those of any
/// doubles fit the long double of x86-64 and of 64-bit ARM Linux.
bool has_extremes(std::span<const double> coordinates) {
  return std::any_of(coordinates.begin(), coordinates.end(), [](double value) {
    return std::abs(value) > 0x1p480 || (std::abs(value) < 0x1p-440 && value != 0);
  });
}

std::size_t search(const Trees& forest, const detail::Orthotope& window, std::vector<std::uint32_t>* ids) {
  if (ids != nullptr) ids->clear();
  detail::Tally tally;
  for (const auto& tree : forest.trees()) tree.search(window, ids, tally);
  const auto& waiting = forest.waiting();
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    if (!window.contains(waiting[i].data())) continue;
    ++tally.hits;
    if (ids != nullptr) ids->push_back(waiting.ids[i]);
  }
  return tally.hits;
}

template <class Nearest>
void find_nearest(const Trees& forest, std::span<const double> target, std::span<Neighbour> found) {
  Nearest nearest(target, found.size());
  for (const auto& tree : forest.trees()) tree.search(nearest);
  const auto& waiting = forest.waiting();
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    const auto square = detail::squared_distance<typename Nearest::Real>(target, waiting[i].data(), 1);
    if (square < nearest.limit()) nearest.add(square, &waiting.ids[i]);
  }
  nearest.finish(found);
}

}  // namespace

struct KdTree::State {
  Trees forest;
  bool had_extremes;

  /// There are at least as many points as `found` has room for.
  void nearest(std::span<const double> target, std::span<Neighbour> found) const {
    if (had_extremes || has_extremes(target))
      return find_nearest<NearestHeap<long double>>(forest, target, found);
    if (found.size() > Shortlist::capacity) return find_nearest<NearestHeap<double>>(forest, target, found);
    find_nearest<Shortlist>(forest, target, found);
  }
};

KdTree::KdTree(std::size_t dimension, std::span<const double> coordinates) {
  detail::check_points(dimension, coordinates);
  state_ = std::make_unique<State>(State{Trees(dimension, coordinates), has_extremes(coordinates)});
}

KdTree::KdTree(const KdTree& other) : state_(std::make_unique<State>(*other.state_)) {}

KdTree& KdTree::operator=(const KdTree& other) {
  *this = KdTree(other);
  return *this;
}

KdTree::KdTree(KdTree&& other) noexcept = default;
KdTree& KdTree::operator=(KdTree&& other) noexcept = default;
KdTree::~KdTree() = default;

std::uint32_t KdTree::insert(Coordinates point) {
  detail::check_length(dimension(), point.size());
  detail::check_new_item(point, "point");
  state_->had_extremes = state_->had_extremes || has_extremes(point);
  return state_->forest.insert(point);
}

bool KdTree::erase(std::uint32_t id) { return state_->forest.erase(id); }

bool KdTree::contains(std::uint32_t id) const { return state_->forest.contains(id); }

void KdTree::query(Coordinates min, Coordinates max, std::vector<std::uint32_t>& ids) const {
  detail::check_window(dimension(), min, max);
  search(state_->forest, {min, max}, &ids);
}

std::size_t KdTree::count(Coordinates min, Coordinates max) const {
  detail::check_window(dimension(), min, max);
  return search(state_->forest, {min, max}, nullptr);
}

void KdTree::exact_match(Coordinates point, std::vector<std::uint32_t>& ids) const {
  detail::check_position(dimension(), point);
  search(state_->forest, {point, point}, &ids);
}

void KdTree::partial_match(const std::vector<std::optional<double>>& pattern,
                           std::vector<std::uint32_t>& ids) const {
  detail::check_length(dimension(), pattern.size());
  std::vector<double> min(dimension(), -detail::infinity);
  std::vector<double> max(dimension(), detail::infinity);
  for (std::size_t axis = 0; axis < dimension(); ++axis) {
    if (pattern[axis]) min[axis] = max[axis] = detail::checked_position(*pattern[axis]);
  }
  search(state_->forest, {min, max}, &ids);
}

std::optional<Neighbour> KdTree::nearest(Coordinates point) const {
  detail::check_position(dimension(), point);
  if (size() == 0) return std::nullopt;
  Neighbour found{};
  state_->nearest(point, {&found, 1});
  return found;
}

void KdTree::nearest(Coordinates point, std::size_t k, std::vector<Neighbour>& neighbours) const {
  detail::check_position(dimension(), point);
  neighbours.resize(std::min(k, size()));
  if (!neighbours.empty()) state_->nearest(point, neighbours);
}

std::size_t KdTree::dimension() const { return state_->forest.waiting().width; }
std::size_t KdTree::size() const { return state_->forest.size(); }
std::size_t KdTree::memory_bytes() const { return state_->forest.memory_bytes(); }

}  // namespace mullion
