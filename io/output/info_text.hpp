// What `mullion info` prints.
#pragma once

#include <string>

#include "io/source/source.hpp"

namespace mullion::detail {

std::string info_as_text(SourceKind kind, const Crs& crs, const SourceInfo& info);
std::string info_as_json(SourceKind kind, const Crs& crs, const SourceInfo& info);

}  // namespace mullion::detail
