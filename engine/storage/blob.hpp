// Flat storage with offsets in place of pointers, so that a built structure and a mapped file are the same
// bytes under the same query code.
//
//   BlobPlan plan;
//   const Slice<Point> points = plan.add<Point>(n);
//   BlobBuffer buffer(plan);
//   fill(buffer[points]);
//   const Blob blob = std::move(buffer).finish();
//   use(blob.view()[points]);
//
// Stored types must be trivially copyable and have no padding, or equal inputs would give unequal bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "mullion/error.hpp"

namespace mullion::detail {

/// Blobs, and slices of a line or more, start on a cache line.
inline constexpr std::size_t blob_alignment = 64;

/// Stored bytes contradict themselves. Whoever opened the file adds its name.
class DamagedData : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] void throw_damaged(const char* cause);

/// `items[i]` for an `i` that was itself read from storage.
template <class T>
T& checked_at(std::span<T> items, std::uint64_t i) {
  if (i >= items.size()) throw_damaged("a position lies outside its array");
  return items[i];
}

/// The items in [begin, end) for bounds that were themselves read from storage.
template <class T>
std::span<T> checked_range(std::span<T> items, std::uint64_t begin, std::uint64_t end) {
  if (begin > end || end > items.size()) throw_damaged("a range lies outside its array");
  return items.subspan(begin, end - begin);
}

/// The place of an array in a blob.
template <class T>
struct Slice {
  std::uint64_t offset = 0;
  std::uint64_t count = 0;
};

/// Borrowed bytes. They may come from a damaged file, so every slice is checked against them.
class BlobView {
 public:
  BlobView() = default;
  explicit BlobView(std::span<const std::byte> bytes) : bytes_(bytes) {}

  template <class T>
  std::span<const T> operator[](Slice<T> slice) const {
    if (slice.offset > bytes_.size() || slice.count > (bytes_.size() - slice.offset) / sizeof(T) ||
        reinterpret_cast<std::uintptr_t>(bytes_.data() + slice.offset) % alignof(T) != 0) {
      throw_damaged("an array lies outside its section");
    }
    return {reinterpret_cast<const T*>(bytes_.data() + slice.offset), slice.count};
  }

  /// The record that the blob starts with.
  template <class T>
  [[nodiscard]] const T& header() const {
    return (*this)[Slice<T>{0, 1}].front();
  }

  /// The whole blob as one array.
  template <class T>
  [[nodiscard]] std::span<const T> as() const {
    return (*this)[Slice<T>{0, bytes_.size() / sizeof(T)}];
  }

  [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }

 private:
  std::span<const std::byte> bytes_;
};

/// Immutable bytes with a share in whatever holds them: an allocation, a vector or a mapped file.
class Blob {
 public:
  Blob() = default;
  Blob(std::shared_ptr<const void> owner, std::span<const std::byte> bytes)
      : owner_(std::move(owner)), view_(bytes) {}

  template <class T>
  explicit Blob(std::vector<T> items) {
    static_assert(std::is_trivially_copyable_v<T>);
    auto owned = std::make_shared<const std::vector<T>>(std::move(items));
    view_ = BlobView(std::as_bytes(std::span(*owned)));
    owner_ = std::move(owned);
  }

  [[nodiscard]] BlobView view() const { return view_; }
  [[nodiscard]] std::span<const std::byte> bytes() const { return view_.bytes(); }
  [[nodiscard]] Blob part(Slice<std::byte> slice) const { return {owner_, view_[slice]}; }

 private:
  std::shared_ptr<const void> owner_;
  BlobView view_;
};

/// Hands out places in a blob that doesn't exist yet. The first is at offset 0.
class BlobPlan {
 public:
  template <class T>
  Slice<T> add(std::size_t count) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= blob_alignment);
    const std::size_t bytes = count * sizeof(T);
    const std::size_t alignment = bytes >= blob_alignment ? blob_alignment : alignof(T);
    const std::size_t offset = (size_ + alignment - 1) / alignment * alignment;
    size_ = offset + bytes;
    return {offset, count};
  }

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::size_t size_ = 0;
};

/// The zeroed memory of a planned blob, on huge pages if it is large. Threads may fill different slices.
class BlobBuffer {
 public:
  explicit BlobBuffer(const BlobPlan& plan);

  template <class T>
  std::span<T> operator[](Slice<T> slice) const {
    return {reinterpret_cast<T*>(memory_.get() + slice.offset), slice.count};
  }

  [[nodiscard]] Blob finish() && {
    const std::span<const std::byte> bytes(memory_.get(), size_);
    return {std::move(memory_), bytes};
  }

 private:
  std::shared_ptr<std::byte> memory_;
  std::size_t size_;
};

}  // namespace mullion::detail
