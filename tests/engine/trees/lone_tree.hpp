// One tree on its own, with a test's own definition of a hit in the place of the exact predicate.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "engine/lists/query.hpp"

namespace mullion::detail {

template <class Tree>
class LoneTree final : private Judge, private Receiver {
 public:
  using IsHit = std::function<bool(std::uint32_t id, const Box& window)>;

  /// The builder was given `FloatFrame{}` and ids below `count`.
  template <class Builder>
  LoneTree(Builder builder, std::size_t count, IsHit is_hit) : count_(count), is_hit_(std::move(is_hit)) {
    BlobPlan plan;
    tree_ = builder.lay_out(plan);
    BlobBuffer buffer(plan);
    builder.fill(buffer);
    blob_ = std::move(buffer).finish();
  }

  [[nodiscard]] const Tree& tree() const { return tree_; }
  [[nodiscard]] BlobView blob() const { return blob_.view(); }

  /// Over all windows so far.
  [[nodiscard]] std::size_t hits() const { return hits_; }
  [[nodiscard]] std::size_t doubts() const { return doubts_; }

  void expect_brute_force_hits(const std::vector<Box>& windows) {
    for (const Box& window : windows) {
      std::vector<std::uint32_t> expected;
      for (std::uint32_t id = 0; id < count_; ++id) {
        if (is_hit_(id, window)) expected.push_back(id);
      }
      window_ = window;
      found_.clear();
      Query query(blob(), *this, this);
      tree_.search(window, FloatFrame{}, query);
      query.run();
      std::sort(found_.begin(), found_.end());
      ASSERT_EQ(found_, expected) << window.min.x << ' ' << window.min.y << ' ' << window.max.x << ' '
                                  << window.max.y;
      hits_ += expected.size();
    }
  }

 private:
  std::size_t settle(std::span<const Doubt> doubts, std::uint32_t* hits) const override {
    doubts_ += doubts.size();
    std::size_t count = 0;
    for (const Doubt& doubt : doubts) {
      if (is_hit_(doubt.id, window_)) hits[count++] = doubt.id;
    }
    return count;
  }

  bool take(std::span<const std::uint32_t> ids) override {
    found_.insert(found_.end(), ids.begin(), ids.end());
    return true;
  }

  std::size_t count_;
  IsHit is_hit_;
  Tree tree_;
  Blob blob_;
  Box window_{};
  std::vector<std::uint32_t> found_;
  std::size_t hits_ = 0;
  mutable std::size_t doubts_ = 0;
};

}  // namespace mullion::detail
