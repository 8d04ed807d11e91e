// Colours for the values of a field. A few values get one each, and so do the commonest texts; many numbers
// are cut into ranges that are about equally common.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "io/render/painter.hpp"

namespace mullion::detail {

class ValueColours {
 public:
  /// Looks at the values of `style.colour_by` in the window. Throws UsageError for an unknown field.
  explicit ValueColours(const PainterOptions& options);

  /// Null is first, and the commonest is next, so that rare values are drawn on top.
  [[nodiscard]] const std::vector<LegendEntry>& legend() const { return legend_; }

  /// The position in the legend.
  [[nodiscard]] std::size_t entry_of(const Value& value) const;

 private:
  void add_ranges(const std::map<double, std::uint64_t>& counts);
  void add_names(const std::map<std::string, std::uint64_t>& counts, const Style& style);

  std::vector<LegendEntry> legend_;
  std::vector<double> range_starts_;
  std::map<std::string, std::size_t, std::less<>> names_;
};

}  // namespace mullion::detail
