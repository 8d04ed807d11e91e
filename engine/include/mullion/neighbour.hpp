// One answer of a search for the nearest.
#pragma once

#include <cstdint>

namespace mullion {

struct Neighbour {
  std::uint32_t id;
  double distance;  ///< Euclidean, not squared.

  friend bool operator==(const Neighbour&, const Neighbour&) = default;
};

}  // namespace mullion
