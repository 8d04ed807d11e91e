// Window queries on whatever the mullion command reads: map files, a chip layout, or saved indexes.
//
//   const mullion::Dataset roads({"roads.shp"});
//   const mullion::Query query(roads, {.where = "lanes > 2"});
//   query.visit(window, [](const mullion::Feature& road) {
//     std::cout << road.wkt() << '\n';
//     return true;
//   });
//
// Datasets and queries are immutable, cheap to copy, and safe to use from many threads. Failures are the
// errors of <mullion/error.hpp>. For bare segments that are already in memory, SegmentIndex is smaller and
// quicker.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"
#include "mullion/polygon_window.hpp"
#include "mullion/query_options.hpp"

namespace mullion {

namespace detail {
struct DatasetState;
struct QueryState;
struct Hit;
}  // namespace detail

struct DatasetOptions {
  std::string encoding = {};                ///< Maps: that of the text, in place of what the files declare.
  std::vector<std::string> lef_files = {};  ///< Layouts: the libraries of a DEF file.
  std::string layer_map = {};               ///< Layouts: a file that names the layers.

  /// Gets what the command would print as warnings, one call at a time. Without it they go to standard error.
  std::function<void(std::string_view)> on_warning = {};
};

class Dataset {
 public:
  /// Takes what the command takes as SOURCE. A saved index is mapped; other files are read whole.
  explicit Dataset(const std::vector<std::string>& paths, const DatasetOptions& options = {});
  explicit Dataset(std::initializer_list<std::string> paths, const DatasetOptions& options = {})
      : Dataset(std::vector(paths), options) {}

  /// The names of the layers that the options pick.
  [[nodiscard]] std::vector<std::string> layers(const QueryOptions& options = {}) const;

  /// A code such as "EPSG:4326", or else well-known text. Empty for a layout, or where the CRS is unknown.
  [[nodiscard]] std::string crs() const;

  /// Writes a saved index of what the options pick, as `mullion build` does.
  void save(const std::string& path, const QueryOptions& options = {}) const;

 private:
  friend class Query;

  std::shared_ptr<const detail::DatasetState> state_;
};

/// Null, or a value. Text is UTF-8; dates are ISO 8601 text, and arrays and objects are JSON text.
using Attribute = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

/// One hit: a map's feature, a layout's placed shape, or a segment. It lasts for the call that receives it.
class Feature {
 public:
  Feature(const Feature&) = delete;
  Feature& operator=(const Feature&) = delete;

  /// Null in a layout.
  [[nodiscard]] Attribute id() const;

  /// Null if this hit has no such property. Throws UsageError if the query has no such field.
  [[nodiscard]] Attribute property(std::string_view name) const;

  /// The vertices of all parts, one after another. A ring repeats its first vertex.
  [[nodiscard]] std::span<const Point> points() const;

  /// The geometry as well-known text.
  [[nodiscard]] std::string wkt() const;

  /// The whole hit as a GeoJSON Feature.
  [[nodiscard]] std::string geojson() const;

 private:
  friend class Query;

  Feature(const detail::QueryState& query, const detail::Hit& hit) : query_(query), hit_(hit) {}

  const detail::QueryState& query_;
  const detail::Hit& hit_;
};

/// The part of a dataset that some options pick, indexed and ready for any number of windows.
class Query {
 public:
  /// Keeps the dataset alive. Throws UsageError for an unknown layer, field or cell.
  explicit Query(const Dataset& dataset, const QueryOptions& options = {});

  /// The names of the properties that hits may have.
  [[nodiscard]] std::vector<std::string> fields() const;

  /// Bounds on all that may be hit. If there is nothing, min is above max.
  [[nodiscard]] Box extent() const;

  /// A window must be finite. In a geographic CRS, min.x > max.x crosses the antimeridian.
  [[nodiscard]] std::uint64_t count(const Box& window) const;
  [[nodiscard]] std::uint64_t count(const PolygonWindow& window) const;

  /// Calls `visitor` on each hit, in the command's order, until it returns false.
  void visit(const Box& window, const std::function<bool(const Feature&)>& visitor) const;
  void visit(const PolygonWindow& window, const std::function<bool(const Feature&)>& visitor) const;

  /// The total of a field over the hits. Null counts for nothing, and text that spells a number as that
  /// number. Throws UsageError for other text, or if the query has no such field.
  [[nodiscard]] double sum(const Box& window, std::string_view field) const;
  [[nodiscard]] double sum(const PolygonWindow& window, std::string_view field) const;

  /// Calls `visitor(hit, distance)` on the `k` nearest hits within `max_distance`, the nearest first, until
  /// it returns false. Distances are in the dataset's units, but metres in a geographic CRS. The options
  /// `match`, `clip` and `bbox_crs` don't apply.
  void nearest(const Point& point, std::uint64_t k,
               const std::function<bool(const Feature&, double)>& visitor,
               double max_distance = std::numeric_limits<double>::infinity()) const;

 private:
  std::shared_ptr<const detail::QueryState> state_;
};

/// Takes what the command takes as --polygon: well-known text, or the path of a file. The coordinates stay as
/// they are, so name the CRS of a file that has its own in `QueryOptions::bbox_crs`.
PolygonWindow read_polygon(const std::string& text_or_path);

}  // namespace mullion
