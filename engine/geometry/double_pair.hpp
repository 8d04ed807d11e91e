// Two doubles in a vector, which every target has: for work that is too small to be worth choosing a kernel.
#pragma once

#include <cstring>

namespace mullion::detail {

using DoublePair [[gnu::vector_size(2 * sizeof(double))]] = double;

inline DoublePair load_pair(const double* values) {
  DoublePair pair;
  std::memcpy(&pair, values, sizeof pair);
  return pair;
}

inline DoublePair lesser(DoublePair a, DoublePair b) { return a < b ? a : b; }
inline DoublePair greater(DoublePair a, DoublePair b) { return a > b ? a : b; }

}  // namespace mullion::detail
