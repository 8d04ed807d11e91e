#include "io/output/sum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/source/filter.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// Neumaier's compensated sum, in a type that holds any 64-bit integer.
class Total {
 public:
  void add(long double term) {
    const long double next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_;
    sum_ = next;
    is_whole_ = is_whole_ && term == std::trunc(term);
  }

  [[nodiscard]] Value value() const {
    const long double total = sum_ + lost_;
    if (is_whole_ && std::abs(total) < 0x1p63L) return static_cast<std::int64_t>(total);
    return static_cast<double>(total);
  }

 private:
  long double sum_ = 0;
  long double lost_ = 0;
  bool is_whole_ = true;
};

/// What isn't finite is null in every output format too.
bool is_blank(const Value& value) {
  const auto* text = std::get_if<std::string_view>(&value);
  const auto* real = std::get_if<double>(&value);
  return value == Value() || (text != nullptr && trimmed(*text).empty()) ||
         (real != nullptr && !std::isfinite(*real));
}

[[noreturn]] void refuse(const std::string& field, const Value& id, const Value& value) {
  std::string culprit = id == Value() ? "a shape" : "feature ";
  append_plain(culprit, id);
  append_json(culprit += " has ", value);
  throw UsageError(
      fmt::format("--sum {}: {}, which isn't a number; --where can leave it out", field, culprit));
}

}  // namespace

Value sum_of(const Selection& selection, const Window& window, std::uint32_t field) {
  Total total;
  window.visit(selection, [&](const Hit& hit) {
    const auto found = std::find_if(hit.properties.begin(), hit.properties.end(),
                                    [&](const Property& property) { return property.field == field; });
    if (found == hit.properties.end() || is_blank(found->value)) return true;
    const std::optional<long double> number = number_of(found->value);
    if (!number) refuse(selection.fields()[field].name, hit.id, found->value);
    total.add(*number);
    return true;
  });
  return total.value();
}

}  // namespace mullion::detail
