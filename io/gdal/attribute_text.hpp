// Makes valid UTF-8 of attribute text that GDAL hands over undecoded or unchecked.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/source/reporter.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {

class AttributeText {
 public:
  /// Without an encoding, text is UTF-8 where it is valid as such, and otherwise Windows-1252.
  explicit AttributeText(const std::string& encoding);

  /// The result is borrowed from `bytes` or from `room`.
  std::string_view decode(std::string_view bytes, std::string& room);

  void report(std::string_view path, Reporter& reporter) const;

 private:
  std::string encoding_;
  std::optional<Decoder> decoder_;
  std::uint64_t doubtful_ = 0;
};

}  // namespace mullion::detail
