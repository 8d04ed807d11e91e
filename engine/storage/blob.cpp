#include "engine/storage/blob.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>
#include <string>

namespace mullion::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

std::shared_ptr<std::byte> allocate_small(std::size_t size) {
  constexpr std::align_val_t alignment{blob_alignment};
  auto* memory = static_cast<std::byte*>(::operator new(size, alignment));
  std::memset(memory, 0, size);
  return {memory, [](std::byte* p) { ::operator delete(p, alignment); }};
}

// A small query is a few cache misses, and with small pages each would also miss the TLB.
std::shared_ptr<std::byte> allocate_on_huge_pages(std::size_t size) {
  std::size_t room = size + huge_page;
  void* const mapping = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  auto unmap = [mapping, room](std::byte* /*start*/) { munmap(mapping, room); };
  void* start = mapping;
  std::align(huge_page, size, start, room);
#ifdef MADV_HUGEPAGE
  madvise(start, size, MADV_HUGEPAGE);  // Only advice: small pages work too.
#endif
  return {static_cast<std::byte*>(start), unmap};
}

}  // namespace

void throw_damaged(const char* cause) { throw DamagedData(std::string("the index is damaged: ") + cause); }

BlobBuffer::BlobBuffer(const BlobPlan& plan)
    : memory_(plan.size() < huge_page ? allocate_small(plan.size()) : allocate_on_huge_pages(plan.size())),
      size_(plan.size()) {}

}  // namespace mullion::detail
