// What to ask of a map or a layout. Each option means what the flag of that name does in `mullion query`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mullion/match.hpp"

namespace mullion {

struct QueryOptions {
  std::vector<std::string> layers = {};  ///< None means all.
  std::string where = {};
  std::optional<std::vector<std::string>> fields = {};  ///< The properties to keep, in this order.
  Match match = Match::touches;
  bool segments = false;
  bool clip = false;

  /// Layouts.
  std::string top = {};
  std::optional<std::uint32_t> depth = {};
  std::string net = {};
  bool labels = false;

  /// About how many windows will be asked, which tells whether building an index pays.
  std::uint64_t expected_windows = UINT64_MAX;

  /// Maps: the CRS of the windows, if it isn't the dataset's.
  std::string bbox_crs = {};
};

}  // namespace mullion
