// The seam between those who ask and a map or layout, read from its own files or from a saved index.
//
//   const auto source = open_source(paths, {}, reporter);
//   const auto selection = source->select({.layers = {"68/20"}});
//   selection->visit(window, [](const Hit& hit) { return use(hit); });
//
// Both classes are safe to call from many threads. Limits, reprojection and output formats are applied to
// the stream of hits by the caller.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/geometry/box.hpp"
#include "engine/storage/blob.hpp"
#include "io/source/hit.hpp"
#include "io/source/options.hpp"

namespace mullion::detail {

class PreparedPolygon;
class SavedWriter;

/// Takes a file's bytes piece by piece.
using ByteSink = std::function<void(std::string_view)>;

/// The numbers are saved.
enum class SourceKind : std::uint32_t { map = 1, layout = 2 };

/// A coordinate reference system. All is empty where it is unknown, and for layouts.
struct Crs {
  std::string name;
  std::string code;  ///< Such as "EPSG:4269", where it has one.
  std::string wkt;
  bool geographic = false;

  friend bool operator==(const Crs&, const Crs&) = default;
};

struct LayerInfo {
  std::string name;
  std::uint64_t count = 0;  ///< Features, or shapes with the hierarchy expanded.
  Box extent = empty_box;
  std::optional<std::uint64_t> segments = {};
  std::optional<std::uint64_t> labels = {};
  std::vector<Field> fields = {};  ///< Maps.
  std::string layer_name = {};     ///< Layouts: that of a layer whose `name` is its numbers.
};

/// What `mullion info` shows.
struct SourceInfo {
  std::string format;  ///< That of the original files, such as "GDSII".
  Box extent = empty_box;
  std::vector<LayerInfo> layers;

  /// Layouts. With several top cells and none chosen, `top` and `layers` are empty.
  double unit = 0;  ///< The grid step in micrometres.
  std::uint64_t cells = 0;
  std::vector<std::string> top_cells;
  std::string top;
};

struct LayerShare {
  std::string layer;
  double share;
};

struct Nearness {
  std::uint64_t k = 1;  ///< At least 1.
  double max_distance = infinity;
};

/// Receives a hit with its distance, and returns false to stop.
using NearSink = std::function<bool(const Hit&, double distance)>;

/// The part of a source that some options pick, ready for any number of windows. It borrows its source.
/// Windows are finite, and have min <= max except across the antimeridian of a geographic CRS.
class Selection {
 public:
  virtual ~Selection() = default;

  /// The properties that hits may have, after `fields` and with `segment` where asked for.
  [[nodiscard]] virtual std::span<const Field> fields() const = 0;

  /// The type of the hits' ids, if they have any.
  [[nodiscard]] virtual std::optional<FieldType> id_type() const { return std::nullopt; }

  /// Whether hits carry `Hit::layer`.
  [[nodiscard]] virtual bool names_layers() const { return false; }

  /// Bounds on all that may be hit.
  [[nodiscard]] virtual Box extent() const = 0;

  [[nodiscard]] virtual std::uint64_t count(const Box& window) const = 0;

  virtual void visit(const Box& window, const HitSink& sink) const = 0;

  /// The same hits as consecutive runs that different threads may take. By default there is one.
  [[nodiscard]] virtual std::vector<HitRun> split(const Box& window) const;

  /// `visit` for a polygon, which is in the units of a box window.
  virtual void visit_polygon(const PreparedPolygon& window, const HitSink& sink) const = 0;

  /// By default it visits.
  [[nodiscard]] virtual std::uint64_t count_in_polygon(const PreparedPolygon& window) const;

  /// The nearest hits to a finite point: the nearest first, and equally near ones in the order of `visit`.
  /// Distances are in the units of a window, but metres in a geographic CRS, and 0 from within an area.
  /// `match` and `clip` don't apply.
  virtual void visit_nearest(const Point& point, const Nearness& nearness, const NearSink& sink) const = 0;

  /// Maps: each whole feature that --where keeps, from that `Hit::position` on, with or without a geometry.
  /// By default a UsageError.
  virtual void visit_from(std::uint64_t position, const HitSink& sink) const;

  /// Layouts: the covered share of the window for each layer. By default a UsageError.
  [[nodiscard]] virtual std::vector<LayerShare> density(const Box& window) const;
  [[nodiscard]] virtual std::vector<LayerShare> density_in_polygon(const PreparedPolygon& window) const;

  /// Layouts: each window's first `limit` hits as one GDSII library, and their number. By default a
  /// UsageError.
  virtual std::uint64_t write_gds(std::span<const Box> windows, std::uint64_t limit,
                                  const ByteSink& out) const;
  virtual std::uint64_t write_gds_in_polygon(const PreparedPolygon& window, std::uint64_t limit,
                                             const ByteSink& out) const;
};

class Source {
 public:
  virtual ~Source() = default;

  [[nodiscard]] virtual SourceKind kind() const = 0;
  [[nodiscard]] virtual Crs crs() const { return {}; }

  /// Describes what the options pick.
  [[nodiscard]] virtual SourceInfo info(const QueryOptions& options) const = 0;

  /// What `fields` may name in these layers.
  [[nodiscard]] virtual std::vector<Field> fields(const std::vector<std::string>& layers) const = 0;

  /// Throws UsageError for an unknown layer, field or cell.
  [[nodiscard]] virtual std::unique_ptr<Selection> select(const QueryOptions& options) const = 0;

  /// Adds the sections that hold what the options pick. An option that can't be saved is a UsageError.
  virtual void save(const QueryOptions& options, SavedWriter& out) const = 0;

  /// Throws DamagedData unless every stored position is in range and the trees belong to the geometry.
  virtual void verify() const = 0;

  /// The bytes of the saved indexes that it was opened from.
  std::vector<Blob> saved_inputs;
};

}  // namespace mullion::detail
