// Where warnings and progress go. This base class drops them; the command prints them.
#pragma once

#include <cstdint>
#include <string_view>

namespace mullion::detail {

/// Any thread may call it.
class Reporter {
 public:
  virtual ~Reporter() = default;

  /// One sentence without a final stop, which starts with the file's name where there is one.
  virtual void warn(std::string_view /*message*/) {}

  /// `task` reads like "reading chip.gds". A `total` of 0 is unknown. Call it up to 1,000 times a second.
  virtual void progress(std::string_view /*task*/, std::uint64_t /*done*/, std::uint64_t /*total*/) {}
};

}  // namespace mullion::detail
