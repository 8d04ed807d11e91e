#include "apps/python/room.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <list>
#include <mutex>

#include "engine/storage/array.hpp"

namespace mullion::python {
namespace {

constexpr std::size_t least_kept_block = std::size_t{2} << 20;
constexpr std::size_t most_kept_bytes = std::size_t{1} << 30;

/// One block. As a list it moves in and out of the store without allocating.
using Block = std::list<detail::Array<std::byte>>;

class Store {
 public:
  Block take(std::size_t size) {
    Block block;
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(spares_, size, &detail::Array<std::byte>::size);
    if (found == spares_.end()) {
      block.emplace_back(size);
    } else {
      block.splice(block.end(), spares_, found);
      bytes_ -= size;
    }
    return block;
  }

  void keep(Block& block) {
    if (madvise(&block.front()[0], block.front().size(), MADV_FREE) != 0) return;
    const std::lock_guard lock(mutex_);
    bytes_ += block.front().size();
    spares_.splice(spares_.begin(), block);
    for (; bytes_ > most_kept_bytes; spares_.pop_back()) bytes_ -= spares_.back().size();
  }

 private:
  std::mutex mutex_;
  Block spares_;  ///< The latest first.
  std::size_t bytes_ = 0;
};

}  // namespace

std::shared_ptr<void> room_for(std::size_t bytes) {
  if (bytes < least_kept_block) return std::make_unique_for_overwrite<std::byte[]>(bytes);
  static Store& store = *new Store;  // Arrays may outlive the destructors of statics.
  const bool is_kept = bytes <= most_kept_bytes / 2;
  const std::shared_ptr<Block> owner(new Block(store.take(is_kept ? std::bit_ceil(bytes) : bytes)),
                                     [is_kept](Block* block) {
                                       if (is_kept) store.keep(*block);
                                       delete block;
                                     });
  return {owner, &owner->front()[0]};
}

}  // namespace mullion::python
