#include "engine/trees/kd_tree.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <type_traits>

#include "engine/geometry/double_pair.hpp"

namespace mullion::detail {

template <std::size_t fixed>
class StaticKdTree::WindowSearch {
 public:
  const StaticKdTree& tree;
  const Orthotope& window;
  std::vector<std::uint32_t>* ids;
  Tally& tally;

  void visit(std::size_t node) const {
    ++tally.visits;
    const double* const bounds = &tree.bounds_[bounds_of(node, dimension())];
    bool inside = true;
    for (std::size_t axis = 0; axis < dimension(); ++axis) {
      const double low = bounds[4 * axis];
      const double high = bounds[4 * axis + 2];
      if (low > window.max[axis] || high < window.min[axis]) return;
      inside = inside && window.min[axis] <= low && high <= window.max[axis];
    }
    if (inside && take_whole(node)) return;
    if (tree.is_leaf(node)) return scan(tree.first_position(node));
    visit(2 * node);
    visit(2 * node + 1);
  }

 private:
  [[nodiscard]] std::size_t dimension() const { return fixed != 0 ? fixed : tree.dimension_; }

  /// Declines where so much is erased that copying would cost more than the hits.
  [[nodiscard]] bool take_whole(std::size_t node) const {
    const std::size_t count = tree.counts_[node];
    if (ids != nullptr && count != 0) {
      const std::size_t first = tree.first_position(node);
      const auto all = tree.ids().subspan(first, tree.end_position(node) - first);
      if (count < all.size() / leaf_size) return false;
      if (count == all.size()) {
        ids->insert(ids->end(), all.begin(), all.end());
      } else {
        std::remove_copy(all.begin(), all.end(), std::back_inserter(*ids), no_id);
      }
    }
    tally.hits += count;
    return true;
  }

  void scan(std::size_t first) const {
    const double* const block = &tree.blocks_[first * dimension()];
    const std::size_t size = std::min(leaf_size, tree.ids_.size() - first);
    std::array<std::uint32_t, leaf_size> found;
    std::size_t count = 0;
    for (std::size_t i = 0; i < size; ++i) {
      unsigned inside = 1;
      for (std::size_t axis = 0; axis < dimension(); ++axis) {
        const double value = block[axis * leaf_size + i];
        inside &= static_cast<unsigned>(window.min[axis] <= value) &
                  static_cast<unsigned>(value <= window.max[axis]);
      }
      if (ids != nullptr) found[count] = tree.ids_[first + i];
      count += inside;
    }
    if (ids != nullptr) ids->insert(ids->end(), found.data(), found.data() + count);
    tally.hits += count;
  }
};

void StaticKdTree::search(const Orthotope& window, std::vector<std::uint32_t>* ids, Tally& tally) const {
  with_fixed_dimension(dimension_, [&](auto fixed) {
    WindowSearch<fixed>{*this, window, ids, tally}.visit(1);
  });
}

/// Depth first, the nearer child first. A box and a point round alike, so no box seems further than its
/// points.
template <std::size_t fixed, class Nearest>
class StaticKdTree::NearestSearch {
 public:
  NearestSearch(const StaticKdTree& tree, Nearest& nearest) : tree_(tree), nearest_(nearest) {}

  std::size_t run() {
    std::array<Subtree, 32> put_off;
    std::size_t waiting = 0;
    std::size_t visits = 0;
    put_off[waiting++] = {1, squares_to_children(0)[1]};
    while (waiting != 0) {
      Subtree next = put_off[--waiting];
      while (next.square < nearest_.limit()) {
        ++visits;
        if (tree_.is_leaf(next.node)) {
          const std::size_t first = tree_.leaf_of(next.node) * leaf_size;
          nearest_.offer_block(&tree_.blocks_[first * dimension()], &tree_.ids_[first]);
          break;
        }
        prefetch_below(next.node);
        const std::array<Real, 2> squares = squares_to_children(next.node);
        const std::size_t nearer = squares[1] < squares[0] ? 1 : 0;
        put_off[waiting++] = {2 * next.node + 1 - nearer, std::max(squares[0], squares[1])};
        next = {2 * next.node + nearer, std::min(squares[0], squares[1])};
      }
    }
    return visits;
  }

 private:
  using Real = typename Nearest::Real;

  struct Subtree {
    std::size_t node;
    Real square;
  };

  [[nodiscard]] std::size_t dimension() const { return fixed != 0 ? fixed : tree_.dimension_; }

  [[gnu::always_inline]] static void prefetch(const double* first, std::size_t count) {
    for (std::size_t i = 0; i < count; i += blob_alignment / sizeof(double)) __builtin_prefetch(first + i);
  }

  /// In a heap the nodes of one generation lie side by side, so where they are is known before the way to
  /// them.
  [[gnu::always_inline]] void prefetch_below(std::size_t node) const {
    if (fixed != 0 && !tree_.is_leaf(4 * node)) {
      prefetch(&tree_.bounds_[bounds_of(8 * node, fixed)], 16 * fixed);
    } else if (!tree_.is_leaf(2 * node)) {
      if (fixed == 0) prefetch(&tree_.bounds_[bounds_of(4 * node, dimension())], 8 * dimension());
    } else {
      const std::size_t first = tree_.leaf_of(2 * node) * leaf_size;
      prefetch(&tree_.blocks_[first * dimension()], 2 * leaf_size * dimension());
      __builtin_prefetch(&tree_.ids_[first]);
      __builtin_prefetch(&tree_.ids_[first] + leaf_size);
    }
  }

  /// Infinite for a child without points.
  [[nodiscard]] std::array<Real, 2> squares_to_children(std::size_t node) const {
    const double* const bounds = &tree_.bounds_[bounds_of(2 * node, dimension())];
    std::conditional_t<std::is_same_v<Real, double>, DoublePair, std::array<Real, 2>> squares{};
    for (std::size_t axis = 0; axis < dimension(); ++axis) {
      const double at = nearest_.target[axis];
      const DoublePair closest =
          lesser(greater(DoublePair{at, at}, load_pair(bounds + 4 * axis)), load_pair(bounds + 4 * axis + 2));
      if constexpr (std::is_same_v<Real, double>) {
        squares += (closest - at) * (closest - at);
      } else {
        for (const int child : {0, 1})
          squares[child] += (Real{closest[child]} - at) * (Real{closest[child]} - at);
      }
    }
    return {squares[0], squares[1]};
  }

  const StaticKdTree& tree_;
  Nearest& nearest_;
};

template <class Nearest>
std::size_t StaticKdTree::search(Nearest& nearest) const {
  return with_fixed_dimension(
      dimension_, [&](auto fixed) { return NearestSearch<fixed, Nearest>(*this, nearest).run(); });
}

template std::size_t StaticKdTree::search(Shortlist&) const;
template std::size_t StaticKdTree::search(NearestHeap<double>&) const;
template std::size_t StaticKdTree::search(NearestHeap<long double>&) const;

}  // namespace mullion::detail
