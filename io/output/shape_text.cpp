#include "io/output/shape_text.hpp"

#include <array>
#include <cmath>
#include <string_view>

#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

enum class Syntax { geojson, wkt };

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
      vertices<Syntax::geojson>(1);
    } else if (has_vertices(node.type)) {
      out_ += '[';
      vertices<Syntax::geojson>(node.size);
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
      vertices<Syntax::wkt>(node.size);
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

  /// Nearly all output passes here, so it is gathered on the stack and appended in large pieces.
  template <Syntax syntax>
  void vertices(std::uint32_t count) {
    constexpr bool is_json = syntax == Syntax::geojson;
    constexpr char separator = is_json ? ',' : ' ';
    std::array<char, 4096> piece;
    char* end = piece.data();
    const auto flush = [&] {
      out_.append(piece.data(), static_cast<std::size_t>(end - piece.data()));
      end = piece.data();
    };
    for (std::uint32_t i = 0; i < count; ++i, ++point_) {
      if (end > piece.data() + piece.size() - 4 * max_number_size) flush();
      if (i > 0) *end++ = ',';
      if (is_json) *end++ = '[';
      end = write_number(end, shape_.points[point_].x);
      *end++ = separator;
      end = write_number(end, shape_.points[point_].y);
      // GeoJSON can mix vertices with and without a height. Well-known text can't, and gets 0.
      if (!shape_.z.empty() && (!is_json || std::isfinite(shape_.z[point_]))) {
        *end++ = separator;
        end = write_number(end, std::isfinite(shape_.z[point_]) ? shape_.z[point_] : 0);
      }
      if (is_json) *end++ = ']';
    }
    flush();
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
