// What the fuzzers share. Each defines `try_input`, which may return or throw an Error. Anything else is a
// finding: a crash, a sanitizer's report, another exception, or a broken promise.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/files/descriptor.hpp"
#include "io/source/format.hpp"
#include "io/source/options.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail::fuzz {

void try_input(std::string_view input);

/// Aborts unless it holds.
void require(bool holds, const char* promise);

/// For an input that is tried in several ways, so that one refusal doesn't hide the rest.
template <class Work>
void attempt(const Work& work) {
  try {
    work();
  } catch (const Error&) {
  }
}

Reporter& silence();

/// A copy of just that size, so that ASan sees a read past its end.
Blob blob_of(std::string_view bytes);

/// For readers that take a path.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view content);

  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(file_.get()); }

 private:
  Descriptor file_;
};

/// A source that a reader has accepted must answer consistently. A forged saved index need only be safe.
enum class Trust { sound, forged };

/// Asks what the commands ask. The bits of `choice` pick the options.
void question(const Source& source, Trust trust, std::uint64_t choice);

void try_layout(std::string_view content, Format format, const OpenOptions& options = {});

}  // namespace mullion::detail::fuzz
