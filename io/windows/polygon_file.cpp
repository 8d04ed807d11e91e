#include "io/windows/polygon_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/map_file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// Polygons in well-known text. GDAL would take longer to load than a query takes, and wouldn't say where
/// the text goes wrong.
class PolygonText {
 public:
  explicit PolygonText(std::string_view text) : text_(text), rest_(trimmed(text)) {}

  /// Whether the text opens with the name of any geometry.
  [[nodiscard]] bool is_wkt() const {
    PolygonText copy = *this;
    const std::string type = copy.type();
    return (type.ends_with("polygon") || type.ends_with("point") || type.ends_with("linestring") ||
            type == "geometrycollection") &&
           (copy.take("(") || copy.take("empty"));
  }

  std::vector<Shape> shapes() {
    std::vector<Shape> all;
    while (!rest_.empty()) geometry(all.emplace_back(), 0);
    return all;
  }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    const std::string_view before = text_.substr(0, static_cast<std::size_t>(rest_.data() - text_.data()));
    throw UsageError(fmt::format("expected {} at line {}, column {}", expected,
                                 std::count(before.begin(), before.end(), '\n') + 1,
                                 before.size() - before.rfind('\n')));
  }

  bool take(std::string_view word) {
    if (lower_case(rest_.substr(0, word.size())) != word) return false;
    rest_ = trimmed(rest_.substr(word.size()));
    return true;
  }

  std::string type() {
    for (const char* name : {"polygon", "multipolygon", "geometrycollection", "point", "multipoint",
                             "linestring", "multilinestring"}) {
      if (!take(name)) continue;
      take("z");
      take("m");
      return name;
    }
    return "";
  }

  template <class Item>
  void list(Shape& shape, NodeType type, Item item) {
    const std::size_t node = shape.nodes.size();
    shape.nodes.push_back({type, 0});
    if (take("empty")) return;
    if (!take("(")) fail("'('");
    do {
      item();
      ++shape.nodes[node].size;
    } while (take(","));
    if (!take(")")) fail("',' or ')'");
  }

  std::optional<double> number() {
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\r\n,()"));
    const std::optional<double> value = parse_real(word);
    if (value) rest_ = trimmed(rest_.substr(word.size()));
    return value;
  }

  Point point() {
    const std::optional<double> x = number();
    const std::optional<double> y = number();
    if (!x || !y) fail("two numbers with a space between them");
    if (number()) number();  // Z and M.
    return {*x, *y};
  }

  void polygon(Shape& shape) {
    list(shape, NodeType::polygon, [&] {
      const std::size_t first = shape.points.size();
      list(shape, NodeType::ring, [&] { shape.points.push_back(point()); });
      if (first == shape.points.size() || shape.points[first] == shape.points.back()) return;
      shape.points.push_back(shape.points[first]);
      ++shape.nodes.back().size;
    });
  }

  void geometry(Shape& shape, int depth) {
    const PolygonText start = *this;
    const std::string name = type();
    if (name == "polygon") return polygon(shape);
    if (name == "multipolygon") return list(shape, NodeType::multi_polygon, [&] { polygon(shape); });
    if (name != "geometrycollection" || depth > 0) start.fail("POLYGON or MULTIPOLYGON");
    list(shape, NodeType::collection, [&] { geometry(shape, depth + 1); });
  }

  std::string_view text_;
  std::string_view rest_;
};

std::shared_ptr<const PreparedPolygon> union_of(std::vector<Shape> shapes) {
  std::erase_if(shapes, [](const Shape& shape) { return shape.points.empty(); });
  if (shapes.size() == 1) return std::make_shared<const PreparedPolygon>(std::move(shapes.front()));
  Shape all{{{NodeType::collection, static_cast<std::uint32_t>(shapes.size())}}, {}, {}};
  for (const Shape& shape : shapes) {
    const PreparedPolygon checked(shape);
    all.nodes.insert(all.nodes.end(), shape.nodes.begin(), shape.nodes.end());
    all.points.insert(all.points.end(), shape.points.begin(), shape.points.end());
  }
  return dissolved_if_need_be(all);
}

PolygonInput read_polygon_file(const std::string& path, Reporter& reporter) {
  MapFile file = inspect_file(path);
  if (file.format == Format::text) {
    const Blob text = without_wide_encoding(file.content, path);
    if (PolygonText wkt(as_text(text)); wkt.is_wkt()) return {union_of(wkt.shapes()), {}};
  }
  if (file.format == Format::unknown || file.format == Format::lef || is_layout(file.format))
    throw UsageError("the file is neither well-known text nor a map");
  const Map map = read_map({std::move(file)}, reporter);
  std::vector<Shape> shapes;
  for (const Table& table : map.tables) {
    for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
      const ShapeView shape = table.shapes.at(feature);
      shapes.push_back(
          {{shape.nodes.begin(), shape.nodes.end()}, {shape.points.begin(), shape.points.end()}, {}});
    }
  }
  return {union_of(std::move(shapes)), map.crs};
}

}  // namespace

std::shared_ptr<const PreparedPolygon> dissolved_if_need_be(const Shape& polygons) {
  try {
    return std::make_shared<const PreparedPolygon>(polygons);
  } catch (const UsageError&) {
    if (polygons.points.empty()) throw;
    return std::make_shared<const PreparedPolygon>(gdal().dissolved(polygons.view()));
  }
}

PolygonInput read_polygon_input(const std::string& argument, Reporter& reporter) {
  std::error_code ignored;
  const bool is_text = PolygonText(argument).is_wkt() && !std::filesystem::exists(argument, ignored);
  try {
    if (is_text) return {union_of(PolygonText(argument).shapes()), {}};
    return read_polygon_file(argument, reporter);
  } catch (const UsageError& error) {
    if (is_text) throw UsageError(fmt::format("--polygon: {}", error.what()));
    throw InputError(fmt::format("{}: {}", argument, error.what()));
  }
}

}  // namespace mullion::detail
