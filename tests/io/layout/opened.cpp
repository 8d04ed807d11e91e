#include "tests/io/layout/opened.hpp"

#include <algorithm>
#include <set>

#include "io/text/value_text.hpp"

namespace mullion::detail::layout {
namespace {

std::string text_of(const Point& p) {
  std::string text;
  append_number(text, p.x + 0.0);
  text += ',';
  append_number(text, p.y + 0.0);
  return text;
}

}  // namespace

std::string text_of(const Hit& hit) {
  std::string text;
  for (const Property& property : hit.properties) {
    append_plain(text, property.value);
    text += ' ';
  }
  const Box box = bounds(hit.shape.points);
  std::set<std::pair<double, double>> vertices;
  bool only_corners = true;
  for (const auto& [x, y] : hit.shape.points) {
    vertices.emplace(x, y);
    only_corners = only_corners && (x == box.min.x || x == box.max.x) && (y == box.min.y || y == box.max.y);
  }
  if (only_corners && vertices.size() == 4) return text + text_of(box.min) + ".." + text_of(box.max);
  for (const auto& [x, y] : vertices) text += text_of(Point{x, y}) + ' ';
  return text.substr(0, text.size() - 1);
}

Texts hits_of(const Selection& selection, const Box& window) {
  Texts texts;
  selection.visit(window, [&](const Hit& hit) {
    texts.push_back(text_of(hit));
    return true;
  });
  return texts;
}

Opened::Opened(std::string_view content, std::string_view lef, std::string_view layer_map) {
  OpenOptions options;
  if (!lef.empty()) options.lef_files = {folder_.write("library", lef)};
  if (!layer_map.empty()) options.layer_map = folder_.write("layers", layer_map);
  source_ = open_source(Texts{folder_.write("layout", content)}, options, *this);
}

Texts Opened::hits(std::string_view fields, QueryOptions options, const Box& window) const {
  options.fields.emplace();
  for (const std::string_view field : split(fields, ',')) {
    if (!field.empty()) options.fields->emplace_back(field);
  }
  const std::unique_ptr<Selection> selection = source_->select(options);
  Texts texts = hits_of(*selection, window);
  EXPECT_EQ(selection->count(window), texts.size());
  std::sort(texts.begin(), texts.end());
  return texts;
}

std::string refusal_of(std::string_view content, std::string_view lef, std::string_view layer_map) {
  try {
    std::ignore = Opened(content, lef, layer_map).info();
    return "accepted";
  } catch (const InputError& error) {
    return error.what();
  }
}

std::size_t refusals_under_damage(std::string_view content, std::string_view lef) {
  std::size_t refusals = 0;
  for (std::size_t i = 0; i < 2 * content.size(); ++i) {
    std::string damaged(content);
    damaged[i / 2] = static_cast<char>(damaged[i / 2] ^ (i % 2 == 0 ? 0x01 : 0xe4));
    try {
      const Opened chip(damaged, lef);
      int hits = 0;
      chip.source().select({.labels = true})->visit(everywhere, [&](const Hit& /*hit*/) {
        return ++hits < 100;
      });
    } catch (const Error&) {
      ++refusals;
    }
  }
  return refusals;
}

}  // namespace mullion::detail::layout
