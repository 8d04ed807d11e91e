#include "io/gdal/attribute_text.hpp"

#include <fmt/core.h>

#include "io/text/strings.hpp"

namespace mullion::detail {

AttributeText::AttributeText(const std::string& encoding)
    : encoding_(encoding), decoder_(Decoder::for_encoding(encoding)) {}

std::string_view AttributeText::decode(std::string_view bytes, std::string& room) {
  if (is_ascii(bytes) || (!decoder_ && is_utf8(bytes))) return bytes;
  if (!decoder_) room = valid_utf8(bytes);
  if (!decoder_ || !decoder_->decode(bytes, room)) ++doubtful_;
  return room;
}

void AttributeText::report(std::string_view path, Reporter& reporter) const {
  if (doubtful_ == 0) return;
  const std::string values = counted(doubtful_, "text value");
  std::string cause = fmt::format("bytes that aren't {} became U+FFFD in {}", encoding_, values);
  if (!decoder_) {
    cause = fmt::format("{}, so Windows-1252 was assumed for {} that can't be UTF-8",
                        encoding_.empty() ? "no encoding is declared"
                                          : fmt::format("the encoding \"{}\" is unknown", encoding_),
                        values);
  }
  reporter.warn(fmt::format("{}: {}; --encoding names another", path, cause));
}

}  // namespace mullion::detail
