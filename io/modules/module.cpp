#include "io/modules/module.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

fs::path find_library_folder() noexcept {
  static const char inside_this_library = 0;
  Dl_info library{};
  if (dladdr(&inside_this_library, &library) == 0) return {};
  std::error_code ignored;
  return fs::canonical(library.dli_fname, ignored).parent_path();
}

// The loader may have been given a relative path, so resolve it before the program can change its folder.
const fs::path library_folder = find_library_folder();

}  // namespace

const void* load_module(std::string_view name) {
  const fs::path path = library_folder / "mullion" / fmt::format("{}.so", name);
  void* const library = library_folder.empty() ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = library == nullptr ? nullptr : dlsym(library, "mullion_module");
  if (entry == nullptr) {
    const char* const cause = dlerror();
    throw Error(fmt::format("can't load Mullion's {} module: {}", name,
                            cause == nullptr ? "the library's own folder is unknown" : cause));
  }
  return reinterpret_cast<const void* (*)()>(entry)();
}

}  // namespace mullion::detail
