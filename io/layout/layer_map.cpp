#include "io/layout/layer_map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <vector>

#include "io/layout/inflation.hpp"
#include "io/layout/layer_names.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail::layout {
namespace {

using Words = std::vector<std::string_view>;
using Numbers = std::pair<std::uint32_t, std::uint32_t>;

struct Pairing {
  std::string name;
  Numbers numbers;
};

/// The pieces that aren't blank, without quotes.
Words words_of(std::string_view text, std::string_view separators) {
  Words words;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    std::string_view word = trimmed(text.substr(0, end));
    while (word.starts_with('"') || word.starts_with('\'')) word.remove_prefix(1);
    while (word.ends_with('"') || word.ends_with('\'')) word.remove_suffix(1);
    if (!trimmed(word).empty()) words.push_back(trimmed(word));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return words;
}

std::optional<std::uint32_t> number_in(std::string_view word) {
  const std::optional<double> value = parse_real(word);  // Spreadsheets write 20 as 20.0.
  if (!value || *value < 0 || *value > UINT32_MAX || *value != std::uint32_t(*value)) return std::nullopt;
  return std::uint32_t(*value);
}

/// Takes "68/20", or "68" and "20", or perhaps a lone "68", from the start or else from the end of the words.
std::optional<Numbers> take_numbers(Words& words, bool allows_lone) {
  const auto numbers_in = [](std::string_view word) -> std::optional<Numbers> {
    const Words parts = words_of(word, "/:");
    if (parts.size() != 2 || !number_in(parts[0]) || !number_in(parts[1])) return std::nullopt;
    return Numbers{*number_in(parts[0]), *number_in(parts[1])};
  };
  for (auto word = words.begin(); word != words.end(); ++word) {
    std::optional<Numbers> numbers = numbers_in(*word);
    const bool is_pair = word + 1 != words.end() && number_in(word[0]) && number_in(word[1]);
    if (is_pair) numbers = {*number_in(word[0]), *number_in(word[1])};
    if (allows_lone && words.size() == 2 && !numbers && number_in(*word)) numbers = {*number_in(*word), 0};
    if (!numbers) continue;
    // What follows both the name and the numbers is a remark.
    words.erase(word, word == words.begin() ? word + (is_pair ? 2 : 1) : words.end());
    return numbers;
  }
  return std::nullopt;
}

/// The name for a layer and its purposes: "met1" for what is drawn on it, and otherwise such as "met1.pin".
std::string name_for(const Words& words) {
  const std::string purposes = words.size() > 1 ? lower_case(words[1]) : "drawing";
  if (words.size() > 1 && words[0] == "NAME")
    return std::string(words[1].substr(0, words[1].find('/'))) + ".label";
  for (const std::string_view purpose : split(purposes, ',')) {
    if (purpose == "drawing" || purpose == "net" || purpose == "via" || purpose == "all")
      return std::string(words[0]);
  }
  return fmt::format("{}.{}", words[0], purposes);
}

std::optional<Pairing> read_row(std::string_view row) {
  const bool has_three_cells = split(row, ',').size() + split(row, ';').size() > 3;  // One may be empty.
  // A name has spaces only in a table with other separators, and a list of purposes has commas only in one
  // without.
  for (const std::string_view separators : {"\t;", "\t;,", " \t=()", " \t=():;,"}) {
    Words words = words_of(row, separators);
    std::erase(words, ":");
    const std::optional<Numbers> numbers = take_numbers(words, !has_three_cells);
    if (!numbers || words.empty()) continue;
    if (words[0].ends_with(':')) words[0].remove_suffix(1);
    if (words.size() > 1 && !is_letter(words[1].front())) words.resize(1);
    return Pairing{name_for(words), *numbers};
  }
  return std::nullopt;
}

std::string_view without_comment(std::string_view line) {
  std::size_t hash = line.find('#');
  // At the start of a cell, it is a spreadsheet's error.
  if (hash != std::string_view::npos && hash > 0 && (line[hash - 1] == ',' || line[hash - 1] == ';'))
    hash = line.find('#', hash + 1);
  return line.substr(0, std::min(hash, line.find("//")));
}

std::vector<Pairing> read_table(std::string_view text, const std::string& path, Reporter& reporter) {
  std::vector<Pairing> pairings;
  bool datatype_first = false;
  std::size_t line = 0;
  for (const std::string_view raw : split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n')) {
    ++line;
    const std::string_view row = without_comment(raw);
    const Words words = words_of(row, " \t,;/:`");
    if (words.empty()) continue;
    const auto fault = [&] {
      return fmt::format("{}: line {}: expected a name and numbers, such as 'met1 68/20'", path, line);
    };
    if (std::optional<Pairing> pairing = read_row(row)) {
      if (datatype_first) std::swap(pairing->numbers.first, pairing->numbers.second);
      pairings.push_back(std::move(*pairing));
    } else if (pairings.empty()) {  // A title or a header.
      if (std::any_of(words.begin(), words.end(), number_in))
        reporter.warn(fault() + "; took it for a title");
      const std::string header = lower_case(row);
      datatype_first =
          header.find("layer", std::min(header.find("type"), header.size())) != std::string::npos &&
          header.find("layer") > header.find("type");
    } else {
      throw InputError(fault());
    }
  }
  return pairings;
}

/// The text of the last element with this name.
std::string last_element(std::string_view xml, const std::string& name) {
  const std::size_t start = xml.rfind('<' + name + '>');
  if (start == std::string_view::npos) return "";
  xml.remove_prefix(start + name.size() + 2);
  constexpr std::array<std::pair<std::string_view, char>, 5> entities{
      {{"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}, {"&amp;", '&'}}};
  std::string text;
  while (!xml.empty() && xml.front() != '<') {
    const auto* entity = std::find_if(entities.begin(), entities.end(),
                                      [&](const auto& e) { return xml.starts_with(e.first); });
    text += entity == entities.end() ? xml.front() : entity->second;
    xml.remove_prefix(entity == entities.end() ? 1 : entity->first.size());
  }
  return text;
}

/// Each entry has a <name>, perhaps "met1.drawing - 68/20", and after it a <source> such as "met1 68/20@1".
std::vector<Pairing> read_layer_properties(std::string_view xml) {
  std::vector<Pairing> pairings;
  for (std::size_t end = xml.find("</source>"); end != std::string_view::npos; end = xml.find("</source>")) {
    const std::string source = last_element(xml.substr(0, end), "source");
    const std::string title = last_element(xml.substr(0, end), "name");
    xml.remove_prefix(end + 1);
    Words in_source = words_of(std::string_view(source).substr(0, source.find('@')), " ()");
    const std::optional<Numbers> numbers = take_numbers(in_source, true);
    if (!numbers) continue;
    if (!in_source.empty()) pairings.push_back({std::string(in_source[0]), *numbers});
    std::string name;
    for (const std::string_view word : words_of(title, " ()")) {
      if (word != "-" && word != fmt::format("{}/{}", numbers->first, numbers->second)) {
        name.append(name.empty() ? "" : " ").append(word);
      }
    }
    if (!name.empty()) pairings.push_back({name, *numbers});
  }
  return pairings;
}

}  // namespace

Layout with_layer_map(const Layout& layout, const std::string& path, Reporter& reporter) {
  const Blob content = utf8_content(read_companion_file(path), path, "", reporter);
  const std::string_view text = as_text(content);
  const std::vector<Pairing> pairings =
      trimmed(text).starts_with('<') ? read_layer_properties(text) : read_table(text, path, reporter);
  if (pairings.empty())
    throw InputError(path + ": not a layer map: it pairs no name with numbers, as 'met1 68/20' does");

  std::multimap<Numbers, std::string_view> names;
  std::map<std::string_view, Numbers> numbers;
  for (const Pairing& pairing : pairings) {
    names.emplace(pairing.numbers, pairing.name);
    numbers.emplace(without_drawing(pairing.name), pairing.numbers);
  }
  std::vector<Layer> layers = layout.layers();
  bool any = false;
  for (Layer& layer : layers) {
    if (layer.key == LayerKey::numbers) {
      for (auto [name, end] = names.equal_range({layer.number, layer.datatype}); name != end; ++name) {
        any = add_name(layer, name->second) || any;
      }
    } else if (const auto found = numbers.find(layer.name); found != numbers.end()) {
      layer = {{found->second.first, found->second.second, LayerKey::name_numbered}, layer.name};
      any = true;
    }
  }
  if (!any) reporter.warn(path + ": the layout has none of these layers");
  return layout.with_layers(layers);
}

}  // namespace mullion::detail::layout
