#include "io/maps/geojson_geometry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/maps/table_builder.hpp"
#include "io/text/letter_case.hpp"
#include "io/text/shape_text.hpp"

namespace mullion::detail {
namespace {

constexpr std::size_t items_before_counting = 2'000'000;

/// Null, or the object without members that some programs write for it.
bool is_no_geometry(JsonCursor json) { return json.peek() == 'n' || (json.take('{') && json.peek() == '}'); }

class GeometryReader {
 public:
  GeometryReader(JsonCursor& json, Shape& shape, const std::function<void()>& read_crs)
      : json_(json), start_(json), shape_(shape), read_crs_(read_crs) {}

  [[nodiscard]] bool has_measures() const { return has_measures_; }

  void geometry(int depth) {
    const std::string name = peek_type(json_);
    const std::optional<NodeType> type = geometry_type(name);
    if (!type)
      json_.fail(name.empty() ? "a geometry has no \"type\""
                              : fmt::format("\"{:.60}\" is no GeoJSON geometry", name));
    if (depth > max_shape_depth)
      json_.fail(fmt::format("collections nest more than {} deep", max_shape_depth));
    const std::string_view content = type == NodeType::collection ? "geometries" : "coordinates";
    bool is_read = false;
    json_.members([&](std::string_view key) {
      if (key != content) return key == "crs" ? read_crs_() : json_.skip();
      if (is_read) json_.fail(fmt::format("a geometry has \"{}\" twice", content));
      is_read = true;
      node(*type, depth);
    });
    if (!is_read) json_.fail(fmt::format("a {} has no \"{}\"", name, content));
  }

 private:
  void node(NodeType type, int depth) {
    const std::size_t at = shape_.nodes.size();
    shape_.nodes.push_back({type, 0});
    if (json_.peek() == 'n') return json_.skip();
    if (type == NodeType::point) {
      shape_.nodes[at].size = position() ? 1 : 0;
      return;
    }
    json_.elements([&] {
      if (++items_ == items_before_counting) check_size();
      if (type == NodeType::collection) {
        geometry(depth + 1);
      } else if (!has_vertices(type)) {
        node(part_type(type), depth);
      } else if (!position()) {
        json_.fail("a position is empty");
      }
      ++shape_.nodes[at].size;
    });
  }

  /// Counts the rest before it costs any memory.
  void check_size() const {
    const std::string_view text = JsonCursor(start_).raw();
    if (std::cmp_greater(std::count(text.begin(), text.end(), '['), max_shape_vertices))
      start_.fail(too_many_vertices());
  }

  /// Returns false for an empty one.
  bool position() {
    json_.expect('[');
    if (json_.take(']')) return false;
    const double x = json_.number();
    json_.expect(',');
    shape_.points.push_back({x, json_.number()});
    for (int axis = 2; json_.take(','); ++axis) {
      if (axis == 2 && json_.peek() != 'n') {
        shape_.z.resize(shape_.points.size(), no_height);
        shape_.z.back() = json_.number();
      } else {
        has_measures_ |= json_.word() != "null";
      }
    }
    json_.expect(']');
    return true;
  }

  JsonCursor& json_;
  const JsonCursor start_;
  Shape& shape_;
  const std::function<void()>& read_crs_;
  std::size_t items_ = 0;
  bool has_measures_ = false;
};

}  // namespace

std::string peek_type(JsonCursor json) {
  std::string unescaped;
  json.expect('{');
  while (!json.take('}')) {
    if (json.key(unescaped) == "type" && json.peek() == '"') return std::string(json.string(unescaped));
    json.skip();
    if (json.peek() != '}') json.expect(',');
  }
  return {};
}

std::optional<NodeType> geometry_type(std::string_view name) {
  for (const NodeType type : {NodeType::point, NodeType::line, NodeType::polygon, NodeType::multi_point,
                              NodeType::multi_line, NodeType::multi_polygon, NodeType::collection}) {
    if (equals_in_any_case(name, geojson_name(type))) return type;
  }
  return std::nullopt;
}

bool read_geometry(JsonCursor& json, Shape& shape, const std::function<void()>& read_crs) {
  shape.clear();
  if (is_no_geometry(json)) {
    json.skip();
    return false;
  }
  GeometryReader reader(json, shape, read_crs);
  reader.geometry(0);
  if (!shape.z.empty()) shape.z.resize(shape.points.size(), no_height);
  return reader.has_measures();
}

}  // namespace mullion::detail
