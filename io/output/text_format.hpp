// The text formats of hits. A format has no state, so threads can write stretches of one output side by side.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/output/hit_schema.hpp"

namespace mullion::detail {

class TextFormat {
 public:
  virtual ~TextFormat() = default;

  [[nodiscard]] virtual std::string opening() const { return {}; }
  [[nodiscard]] virtual std::string closing() const { return {}; }

  /// What `append` starts with, and what must be taken off the first hit.
  [[nodiscard]] virtual std::string_view separator() const { return {}; }

  virtual void append(std::string& out, const Hit& hit, const Value& window_label) const = 0;
};

std::unique_ptr<TextFormat> geojson_format(const HitSchema& schema);
std::unique_ptr<TextFormat> geojson_sequence_format(const HitSchema& schema);
std::unique_ptr<TextFormat> csv_format(const HitSchema& schema);
std::unique_ptr<TextFormat> ids_format(const HitSchema& schema);

}  // namespace mullion::detail
