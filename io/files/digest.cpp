#include "io/files/digest.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace mullion::detail {

void Digest::add(std::span<const std::byte> bytes) {
  value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_);
}

}  // namespace mullion::detail
