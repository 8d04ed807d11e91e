// What a query hands to a writer. Everything is borrowed, and lasts only for the call that receives it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// Compact JSON that is written as it stands: an array, an object, or a number that must keep its text.
struct JsonText {
  std::string_view text;

  friend bool operator==(const JsonText&, const JsonText&) = default;
};

/// Null, or a value. Text is valid UTF-8.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string_view, JsonText>;

/// What a field's values are. Dates and times are ISO 8601 text. The numbers are saved.
enum class FieldType : std::uint32_t { text, integer, real, boolean, date, time, date_time, json, mixed };

struct Field {
  std::string name;
  FieldType type = FieldType::text;

  friend bool operator==(const Field&, const Field&) = default;
};

struct Property {
  std::uint32_t field;  ///< A position in the selection's `fields()`.
  Value value;
};

struct Hit {
  Value id;                              ///< Null for layout shapes, which have none.
  std::span<const Property> properties;  ///< A field that doesn't apply to this hit is left out.
  ShapeView shape;
  std::string_view file = {};   ///< Maps: given only where the selection has several files.
  std::string_view layer = {};  ///< Maps: given only where the selection has several layers.
  std::uint64_t position = 0;   ///< Maps: among all features of the selection's layers, before --where.
};

/// Receives a window's hits in order, and returns false to stop.
using HitSink = std::function<bool(const Hit&)>;

/// Hands a stretch of hits to a sink.
using HitRun = std::function<void(const HitSink&)>;

}  // namespace mullion::detail
