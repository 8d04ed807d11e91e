#include "tests/fuzz/harness.hpp"

#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

#include "io/layout/layout_source.hpp"

namespace mullion::detail::fuzz {

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

Reporter& silence() {
  static Reporter reporter;
  return reporter;
}

Blob blob_of(std::string_view bytes) { return Blob(std::vector<char>(bytes.begin(), bytes.end())); }

MemoryFile::MemoryFile(std::string_view content) : file_(memfd_create("input", MFD_CLOEXEC)) {
  require(write_all(file_, content), "memory can be written");
}

void try_layout(std::string_view content, Format format, const OpenOptions& options) {
  question(*open_layout("input", blob_of(content), content.size(), format, options, silence()), Trust::sound,
           content.size());
}

}  // namespace mullion::detail::fuzz

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace fuzz = mullion::detail::fuzz;
  fuzz::attempt([&] { fuzz::try_input({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
