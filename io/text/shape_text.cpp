#include "io/text/shape_text.hpp"

#include <array>
#include <cmath>
#include <string_view>
#include <utility>

#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

/// Walks a shape's nodes and points once, in order.
class ShapeWriter {
 public:
  ShapeWriter(std::string& out, const ShapeView& shape) : out_(out), shape_(shape) {}

  void geojson() {
    const ShapeNode node = shape_.nodes[node_++];
    out_ += "{\"type\":\"";
    out_ += geojson_name(node.type);
    if (node.type == NodeType::collection) {
      out_ += "\",\"geometries\":";
      list('[', node.size, ']', [this] { geojson(); });
    } else {
      out_ += "\",\"coordinates\":";
      coordinates(node);
    }
    out_ += '}';
  }

  void wkt() {
    constexpr std::array<std::string_view, 8> names = {"",
                                                       "POINT ",
                                                       "LINESTRING ",
                                                       "POLYGON ",
                                                       "MULTIPOINT ",
                                                       "MULTILINESTRING ",
                                                       "MULTIPOLYGON ",
                                                       "GEOMETRYCOLLECTION "};
    const ShapeNode node = shape_.nodes[node_++];
    out_ += names[static_cast<std::size_t>(node.type)];
    if (!shape_.z.empty()) out_ += "Z ";
    wkt_body(node);
  }

 private:
  void coordinates(const ShapeNode& node) {
    if (node.type == NodeType::point && node.size == 1) {
      vertices(1, PointSyntax::json);
    } else if (has_vertices(node.type)) {
      out_ += '[';
      vertices(node.size, PointSyntax::json);
      out_ += ']';
    } else {
      list('[', node.size, ']', [this] { coordinates(shape_.nodes[node_++]); });
    }
  }

  void wkt_body(const ShapeNode& node) {
    if (node.size == 0) {
      out_ += "EMPTY";
    } else if (has_vertices(node.type)) {
      out_ += '(';
      vertices(node.size, PointSyntax::wkt);
      out_ += ')';
    } else if (node.type == NodeType::collection) {
      list('(', node.size, ')', [this] { wkt(); });
    } else {
      list('(', node.size, ')', [this] { wkt_body(shape_.nodes[node_++]); });
    }
  }

  template <class Item>
  void list(char open, std::uint32_t count, char close, Item item) {
    out_ += open;
    for (std::uint32_t i = 0; i < count; ++i) {
      if (i > 0) out_ += ',';
      item();
    }
    out_ += close;
  }

  void vertices(std::uint32_t count, PointSyntax syntax) {
    const std::size_t first = std::exchange(point_, point_ + count);
    if (shape_.z.empty()) return append_points(out_, shape_.points.subspan(first, count), syntax);
    const bool is_json = syntax == PointSyntax::json;
    for (std::size_t i = first; i < point_; ++i) {
      if (i > first) out_ += ',';
      append_points(out_, shape_.points.subspan(i, 1), syntax);
      // GeoJSON can mix vertices with and without a height. Well-known text can't, and gets 0.
      const bool has_height = std::isfinite(shape_.z[i]);
      if (is_json && !has_height) continue;
      if (is_json) out_.pop_back();
      out_ += is_json ? ',' : ' ';
      append_number(out_, has_height ? shape_.z[i] : 0);
      if (is_json) out_ += ']';
    }
  }

  std::string& out_;
  const ShapeView& shape_;
  std::size_t node_ = 0;
  std::size_t point_ = 0;
};

}  // namespace

std::string_view geojson_name(NodeType type) {
  constexpr std::array<std::string_view, 8> names = {
      "",           "Point",           "LineString",   "Polygon",
      "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"};
  return names[static_cast<std::size_t>(type)];
}

void append_geojson(std::string& out, const ShapeView& shape) {
  if (shape.nodes.empty()) {
    out += "null";
  } else {
    ShapeWriter(out, shape).geojson();
  }
}

void append_wkt(std::string& out, const ShapeView& shape) {
  if (!shape.nodes.empty()) ShapeWriter(out, shape).wkt();
}

}  // namespace mullion::detail
