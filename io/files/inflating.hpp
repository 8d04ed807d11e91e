// What unpacking gzip and zip data have in common.
#pragma once

#include <libdeflate.h>
#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>

namespace mullion::detail {

inline std::shared_ptr<std::byte> own_mapping(void* start, std::size_t size) {
  return {static_cast<std::byte*>(start), [size](std::byte* p) { munmap(p, size); }};
}

/// Address space only: pages cost memory once they are written.
inline std::shared_ptr<std::byte> reserve_pages(std::size_t size) {
  void* const start =
      mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  return own_mapping(start, size);
}

inline auto new_inflater() {
  std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  return inflater;
}

}  // namespace mullion::detail
