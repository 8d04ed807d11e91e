// An array of a fixed size that starts zeroed, on a cache line, and on huge pages if it is large.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>

#include "engine/storage/blob.hpp"

namespace mullion::detail {

template <class T>
class Array {
 public:
  explicit Array(std::size_t size = 0) : buffer_(plan_for(size)), items_(buffer_[Slice<T>{0, size}]) {}
  explicit Array(std::span<const T> items) : Array(items.size()) {
    std::copy(items.begin(), items.end(), items_.begin());
  }

  Array(const Array& other) : Array(other.view()) {}
  Array& operator=(const Array& other) {
    *this = Array(other);
    return *this;
  }
  Array(Array&&) noexcept = default;
  Array& operator=(Array&&) noexcept = default;
  ~Array() = default;

  T& operator[](std::size_t i) { return items_[i]; }
  const T& operator[](std::size_t i) const { return items_[i]; }

  [[nodiscard]] std::span<const T> view() const { return items_; }
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] std::size_t memory_bytes() const { return items_.size_bytes(); }

 private:
  static BlobPlan plan_for(std::size_t size) {
    BlobPlan plan;
    plan.add<T>(size);
    return plan;
  }

  BlobBuffer buffer_;
  std::span<T> items_;
};

}  // namespace mullion::detail
