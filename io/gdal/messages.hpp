// Catches what GDAL would print on this thread, so that it can become Mullion's errors and warnings.
#pragma once

#include <cpl_error.h>

#include <string>
#include <string_view>
#include <vector>

#include "io/source/reporter.hpp"

namespace mullion::detail {

class GdalMessages {
 public:
  GdalMessages() { CPLPushErrorHandlerEx(receive, this); }
  GdalMessages(const GdalMessages&) = delete;
  GdalMessages& operator=(const GdalMessages&) = delete;
  ~GdalMessages() { CPLPopErrorHandler(); }

  [[nodiscard]] bool has_failed() const { return !failure_.empty(); }

  /// The first failure, which is the cause of any others.
  [[nodiscard]] std::string failure() const { return has_failed() ? failure_ : "GDAL gives no reason"; }

  void report_warnings(std::string_view path, Reporter& reporter) const;

 private:
  static void CPL_STDCALL receive(CPLErr severity, CPLErrorNum number, const char* text);

  std::string failure_;
  std::vector<std::string> warnings_;
  std::size_t unshown_ = 0;
};

}  // namespace mullion::detail
