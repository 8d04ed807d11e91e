// Many lists of different lengths in two flat arrays: where each list starts, and all their items.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "engine/storage/blob.hpp"

namespace mullion::detail::layout {

template <class T>
class Lists {
 public:
  Lists() = default;
  Lists(const Blob& starts, const Blob& items)
      : starts_(starts.view().as<std::uint64_t>()), items_(items.view().as<T>()) {}

  [[nodiscard]] std::size_t size() const { return starts_.empty() ? 0 : starts_.size() - 1; }
  [[nodiscard]] std::size_t items() const { return items_.size(); }

  std::span<const T> operator[](std::uint64_t list) const {
    return checked_range(items_, checked_at(starts_, list), checked_at(starts_, list + 1));
  }

 private:
  std::span<const std::uint64_t> starts_;
  std::span<const T> items_;
};

template <class T>
class ListsBuilder {
 public:
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }

  std::span<const T> operator[](std::size_t list) const {
    return std::span(items_).subspan(starts_[list], starts_[list + 1] - starts_[list]);
  }

  void add(std::span<const T> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(items_.size());
  }

  void finish(Blob& starts, Blob& items) && {
    starts = Blob(std::move(starts_));
    items = Blob(std::move(items_));
  }

 private:
  std::vector<std::uint64_t> starts_{0};
  std::vector<T> items_;
};

}  // namespace mullion::detail::layout
