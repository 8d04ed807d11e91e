// An input is a --where expression. What follows a form feed is the text of a field.

#include "io/source/filter.hpp"

#include <algorithm>

#include "tests/fuzz/harness.hpp"

void mullion::detail::fuzz::try_input(std::string_view input) {
  const std::vector<Field> fields{{"name"}, {"lanes"},     {"width"}, {"ref"},
                                  {"lit"},  {"max speed"}, {"aB"},    {"Ab"}};
  const std::size_t end = std::min(input.find('\f'), input.size());
  const std::string expression(input.substr(0, end));
  const std::vector<Value> values{input.substr(end),       std::int64_t{2}, 7.5,      {}, true,
                                  std::string_view("100"), JsonText{"[1]"}, INT64_MIN};
  const Filter filter(expression, fields);
  const Filter::Lookup value_of = [&](std::uint32_t field) { return values.at(field); };
  if (filter.keeps(value_of))
    require(!Filter("NOT (" + expression + ")", fields).keeps(value_of),
            "a filter and its negation exclude each other");
}
