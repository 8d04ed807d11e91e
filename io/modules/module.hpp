// Parts that link a heavy library are modules, loaded only by a run that needs them: merely linking GDAL
// would cost every process many times what a query on a saved index does.
//
// A module implements an abstract class, and defines
//
//   extern "C" const void* mullion_module();
//
// to return its one instance as a pointer to that class. In CMake it is a `mullion_module`.
#pragma once

#include <string_view>

namespace mullion::detail {

/// Loads `mullion/<name>.so` from the folder that holds this library. It stays loaded.
const void* load_module(std::string_view name);

}  // namespace mullion::detail
