#include "apps/server/message.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

std::string decoded(std::string_view text, char plus) {
  std::string out;
  out.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i] == '+' ? plus : text[i]);
    if (text[i] == '%') {
      const char* const digits = text.data() + i + 1;
      if (text.size() - i < 3 || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
        throw Refusal(400, "a % in the URL isn't followed by two hexadecimal digits");
      }
      i += 2;
    }
    out += static_cast<char>(byte);
  }
  if (!is_utf8(out) || out.find('\0') != std::string::npos) throw Refusal(400, "the URL isn't UTF-8 text");
  return out;
}

}  // namespace

Response error_response(unsigned status, std::string_view cause) {
  return {fmt::format("{{\"code\":\"{}\",\"description\":{}}}\n", status, json_string(valid_utf8(cause))),
          json_type, status};
}

Target::Target(std::string_view text) {
  // A proxy may be sent, and pass on, the whole URL.
  if (text.starts_with("http://")) text = text.substr(std::min(text.find('/', 7), text.size()));
  const std::size_t mark = std::min(text.find('?'), text.size());
  for (const std::string_view part : split(text.substr(0, mark), '/')) {
    if (!part.empty()) path_.push_back(decoded(part, '+'));
  }
  for (const std::string_view pair : split(text.substr(std::min(mark + 1, text.size())), '&')) {
    if (pair.empty()) continue;
    const std::size_t equals = std::min(pair.find('='), pair.size());
    parameters_.emplace_back(decoded(pair.substr(0, equals), ' '),
                             decoded(pair.substr(std::min(equals + 1, pair.size())), ' '));
  }
}

void Target::allow(std::initializer_list<std::string_view> names) const {
  for (const auto& [name, value] : parameters_) {
    if (std::ranges::find(names, name) != names.end()) continue;
    throw Refusal(400, fmt::format("unknown parameter \"{}\"; this takes {}", name,
                                   names.size() == 0 ? "none" : fmt::to_string(fmt::join(names, ", "))));
  }
}

std::vector<std::string> Target::all(std::string_view name) const {
  std::vector<std::string> values;
  for (const auto& [own, value] : parameters_) {
    if (own == name) values.push_back(value);
  }
  return values;
}

std::optional<std::string> Target::text(std::string_view name) const {
  std::vector<std::string> values = all(name);
  if (values.size() > 1) throw Refusal(400, fmt::format("{} is given twice", name));
  return values.empty() ? std::nullopt : std::optional(std::move(values.front()));
}

std::optional<std::uint64_t> Target::number(std::string_view name, std::int64_t least) const {
  const std::optional<std::string> value = text(name);
  if (!value) return std::nullopt;
  const bool is_digits = !value->empty() && std::ranges::all_of(*value, is_digit);
  const std::int64_t number = parse_integer(*value).value_or(is_digits ? INT64_MAX : least - 1);
  if (number < least)
    throw Refusal(400, fmt::format("{}={}: expected a whole number from {}", name, *value, least));
  return number;
}

std::string_view Target::choice(std::string_view name,
                                std::initializer_list<std::string_view> choices) const {
  const std::optional<std::string> value = text(name);
  const auto* const found = value ? std::ranges::find(choices, *value) : choices.begin();
  if (found == choices.end())
    throw Refusal(400, fmt::format("{}={}: expected {}", name, *value, fmt::join(choices, " or ")));
  return *found;
}

std::string Target::query_without(std::string_view name) const {
  std::string query = "?";
  for (const auto& [own, value] : parameters_) {
    if (own != name) query += percent_encoded(own) + '=' + percent_encoded(value) + '&';
  }
  return query;
}

std::string percent_encoded(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (is_letter(c) || is_digit(c) || c == '-' || c == '.' || c == '_' || c == ',') {
      out += c;
    } else {
      out += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return out;
}

}  // namespace mullion::server
