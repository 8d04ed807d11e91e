// A map as a Source. It builds trees when a selection first needs them, and keeps them.
#pragma once

#include <memory>

#include "io/maps/map.hpp"

namespace mullion::detail {

std::unique_ptr<Source> map_source(Map map);

}  // namespace mullion::detail
