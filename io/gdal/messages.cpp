#include "io/gdal/messages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {

void GdalMessages::receive(CPLErr severity, CPLErrorNum /*number*/, const char* text) {
  constexpr std::size_t most_warnings = 10;
  auto& self = *static_cast<GdalMessages*>(CPLGetErrorHandlerUserData());
  const std::string message = valid_utf8(trimmed(text));
  if (severity >= CE_Failure && self.failure_.empty()) self.failure_ = message;
  if (severity != CE_Warning || std::count(self.warnings_.begin(), self.warnings_.end(), message) > 0) return;
  if (self.warnings_.size() < most_warnings) {
    self.warnings_.push_back(message);
  } else {
    ++self.unshown_;
  }
}

void GdalMessages::report_warnings(std::string_view path, Reporter& reporter) const {
  for (const std::string& warning : warnings_) reporter.warn(fmt::format("{}: {}", path, warning));
  if (unshown_ > 0)
    reporter.warn(fmt::format("{}: {} from GDAL", path, counted(unshown_, "further warning")));
}

}  // namespace mullion::detail
