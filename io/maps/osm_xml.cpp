#include "io/maps/osm_xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "io/files/input_file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

constexpr std::array<std::string_view, 3> kinds = {"node", "way", "relation"};

/// An element, with all that follows it up to the next one.
struct Element {
  std::int64_t id;
  std::string_view text;
};

/// Takes the text up to and including the next tag off `rest`, and returns that tag without its '<'. It ends
/// at the following '<', which XML allows in no attribute.
std::string_view take_tag(std::string_view& rest) {
  while (true) {
    rest.remove_prefix(std::min(rest.find('<'), rest.size()));
    if (!rest.starts_with("<!--")) break;
    rest.remove_prefix(std::min(rest.find("-->"), rest.size()));
  }
  if (rest.empty()) return rest;
  const std::string_view tag = rest.substr(1, rest.find('<', 1) - 1);
  rest.remove_prefix(1 + tag.size());
  return tag;
}

std::string_view name_of(std::string_view tag) {
  return {tag.begin(), std::find_if(tag.begin(), tag.end(), [](char c) { return is_space(c) || c == '>'; })};
}

std::string_view attribute(std::string_view tag, std::string_view name) {
  tag.remove_prefix(name_of(tag).size());
  for (std::size_t equals = tag.find('='); equals != std::string_view::npos; equals = tag.find('=')) {
    const std::string_view quoted = trimmed(tag.substr(equals + 1));
    const std::size_t end = quoted.empty() ? std::string_view::npos : quoted.find(quoted.front(), 1);
    if (end == std::string_view::npos) break;
    if (trimmed(tag.substr(0, equals)) == name) return quoted.substr(1, end - 1);
    tag = quoted.substr(end + 1);
  }
  return {};
}

std::int64_t id_in(std::string_view tag, std::string_view name) {
  return parse_integer(attribute(tag, name)).value_or(0);
}

class OsmDocument {
 public:
  OsmDocument(const MapFile& file, Reporter& reporter) : path_(file.path), reporter_(reporter) {
    const std::string_view text = as_text(file.content);
    std::size_t last_kind = 0;
    opening_ = text;
    std::string_view* open = &opening_;
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view tag = take_tag(rest);
      const std::string_view name = name_of(tag);
      if (name == "osmChange")
        throw InputError(path_ + ": this is a list of changes to OpenStreetMap, and no map");
      if (name == "remark")
        warn(fmt::format("the file has the remark \"{:.200}\"",
                         valid_utf8(trimmed(tag.substr(tag.find('>') + 1)))));
      const auto kind = static_cast<std::size_t>(std::find(kinds.begin(), kinds.end(), name) - kinds.begin());
      is_whole_ = name == "/osm";
      if (kind == kinds.size() && !is_whole_) continue;
      if (open != nullptr) *open = {open->data(), tag.data() - 1};
      open = nullptr;
      if (is_whole_ && !take_tag(rest).empty())
        throw InputError(path_ + ": another document follows the first; put each in a file of its own");
      if (is_whole_) break;
      is_tidy_ &= kind >= std::exchange(last_kind, kind);
      if (attribute(tag, "action") == "delete" || attribute(tag, "visible") == "false") {
        is_tidy_ = false;
        continue;
      }
      open = &elements_[kind].emplace_back(Element{id_in(tag, "id"), {tag.data() - 1, 1}}).text;
    }
  }

  std::optional<Blob> tidied() {
    if (!is_whole_) return std::nullopt;  // GDAL says where it ends.
    const auto by_id = [](const Element& a, const Element& b) { return a.id < b.id; };
    for (std::vector<Element>& elements : elements_) is_tidy_ &= !drop_repeats(elements);
    std::vector<char> text;
    if (!is_tidy_) text = written();
    std::sort(elements_[0].begin(), elements_[0].end(), by_id);
    const auto broken = std::count_if(elements_[1].begin(), elements_[1].end(), [&](const Element& way) {
      for (std::string_view rest = way.text; !rest.empty();) {
        const std::string_view tag = take_tag(rest);
        if (name_of(tag) == "nd" && !std::binary_search(elements_[0].begin(), elements_[0].end(),
                                                        Element{id_in(tag, "ref"), {}}, by_id))
          return true;
      }
      return false;
    });
    if (broken > 0)
      warn(fmt::format("the file lacks nodes of {}, which may be shortened or left out",
                       counted(broken, "way")));
    return is_tidy_ ? std::nullopt : std::optional(Blob(std::move(text)));
  }

 private:
  void warn(std::string_view cause) const { reporter_.warn(fmt::format("{}: {}", path_, cause)); }

  /// Overpass lists a node again, without its tags, if a way needs it. Returns whether there were repeats.
  static bool drop_repeats(std::vector<Element>& elements) {
    std::vector<Element*> sorted;
    sorted.reserve(elements.size());
    for (Element& element : elements) sorted.push_back(&element);
    // The longest has the tags.
    std::sort(sorted.begin(), sorted.end(), [](const Element* a, const Element* b) {
      return std::tuple(a->id, b->text.size(), a) < std::tuple(b->id, a->text.size(), b);
    });
    for (std::size_t i = 1; i < sorted.size(); ++i) {
      if (sorted[i]->id == sorted[i - 1]->id) sorted[i]->text = {};
    }
    return std::erase_if(elements, [](const Element& element) { return element.text.empty(); }) > 0;
  }

  [[nodiscard]] std::vector<char> written() const {
    std::vector<char> text;
    const auto append = [&](std::string_view piece) { text.insert(text.end(), piece.begin(), piece.end()); };
    append(opening_);
    for (const std::vector<Element>& elements : elements_) {
      for (const Element& element : elements) append(element.text);
    }
    append("</osm>");
    return text;
  }

  const std::string& path_;
  Reporter& reporter_;
  std::string_view opening_;
  std::array<std::vector<Element>, kinds.size()> elements_;
  bool is_tidy_ = true;
  bool is_whole_ = false;
};

}  // namespace

std::optional<Blob> tidied_osm_xml(const MapFile& file, Reporter& reporter) {
  if (!trimmed(narrowed_start(as_text(file.content), 1000)).starts_with('<')) return std::nullopt;
  return OsmDocument(file, reporter).tidied();
}

}  // namespace mullion::detail
