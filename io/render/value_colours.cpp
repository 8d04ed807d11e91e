#include "io/render/value_colours.hpp"

#include <algorithm>
#include <cmath>

#include "io/source/fields.hpp"
#include "io/source/filter.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

constexpr std::size_t null_entry = 0;
constexpr std::size_t other_entry = 1;
constexpr std::size_t first_entry = 2;
constexpr std::uint64_t most_ranges = 7;

std::optional<double> finite_number_of(const Value& value) {
  const auto number = static_cast<double>(number_of(value).value_or(NAN));
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::unique_ptr<Selection> select_field(const PainterOptions& options) {
  QueryOptions query = options.query;
  const std::vector<Field> fields = options.source.fields(query.layers);
  query.fields = {fields[find_field(fields, options.style.colour_by, "--colour-by")].name};
  return options.source.select(query);
}

}  // namespace

ValueColours::ValueColours(const PainterOptions& options)
    : legend_{{"no value", mixed(grey, night, 0.35)}, {"other", grey}} {
  std::map<std::string, std::uint64_t> texts;
  std::map<double, std::uint64_t> numbers;
  bool has_text = false;
  const std::unique_ptr<Selection> selection = select_field(options);
  const auto count = [&](const Hit& hit) {
    if (hit.properties.empty() || hit.properties[0].value == Value()) return true;
    const Value& value = hit.properties[0].value;
    const std::optional<double> number = finite_number_of(value);
    if (number) ++numbers[*number];
    has_text |= !number;
    if (!number || std::holds_alternative<std::string_view>(value) || numbers.size() <= distinct_colours)
      ++texts[plain_text(value)];
    return true;
  };
  if (!is_empty(selection->extent())) selection->visit(options.window.value_or(selection->extent()), count);
  if (!has_text && numbers.size() > distinct_colours) {
    add_ranges(numbers);
  } else {
    add_names(texts, options.style);
  }
}

void ValueColours::add_ranges(const std::map<double, std::uint64_t>& counts) {
  std::uint64_t left = 0;
  for (const auto& [number, count] : counts) left += count;
  for (auto next = counts.begin(); next != counts.end();) {
    const std::uint64_t share = left / (most_ranges - range_starts_.size());
    const double first = next->first;
    std::uint64_t taken = 0;
    do {
      taken += next->second;
    } while (++next != counts.end() && taken < share);
    left -= taken;
    std::string name;
    append_number(name, first);
    if (const double last = std::prev(next)->first; last != first) append_number(name += " to ", last);
    range_starts_.push_back(first);
    legend_.push_back({name, {}});
  }
  const double last = std::max(1., static_cast<double>(range_starts_.size()) - 1);
  for (std::size_t i = 0; i < range_starts_.size(); ++i) {
    legend_[first_entry + i].colour = ramp_colour(static_cast<double>(i) / last);
  }
}

void ValueColours::add_names(const std::map<std::string, std::uint64_t>& counts, const Style& style) {
  std::vector<std::pair<std::string_view, std::uint64_t>> order(counts.begin(), counts.end());
  std::ranges::stable_sort(order, [](const auto& a, const auto& b) { return a.second > b.second; });
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::string name(order[i].first);
    if (i >= distinct_colours && !style.colours.contains(name)) continue;
    names_[name] = legend_.size();
    legend_.push_back({name, distinct_colour(i)});
  }
}

std::size_t ValueColours::entry_of(const Value& value) const {
  if (value == Value()) return null_entry;
  if (const std::optional<double> number = range_starts_.empty() ? std::nullopt : finite_number_of(value)) {
    return first_entry + (std::upper_bound(range_starts_.begin() + 1, range_starts_.end(), *number) -
                          (range_starts_.begin() + 1));
  }
  const auto* const text = std::get_if<std::string_view>(&value);
  const auto found = text != nullptr ? names_.find(*text) : names_.find(plain_text(value));
  return found == names_.end() ? other_entry : found->second;
}

}  // namespace mullion::detail
