// The credit that a source's licence asks for wherever its data is shown.
#pragma once

#include <string>

#include "io/source/source.hpp"

namespace mullion::detail {

/// Empty if none is known.
inline std::string credit_of(const SourceInfo& info) {
  return info.format.find("OpenStreetMap") == std::string::npos ? "" : "© OpenStreetMap contributors";
}

}  // namespace mullion::detail
