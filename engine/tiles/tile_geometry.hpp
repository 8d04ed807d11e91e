// What a tile shows of one feature: its points, lines and areas, clipped, simplified and rounded.
//
//   TileGeometry geometry(tile, grid);
//   for_each_feature(hits, [&](auto copies) {
//     geometry.cut(features, copies);
//     use(geometry.lines());
//   });
//
// The result depends on the shape and the tile alone, and the time on the part of it near the tile's row.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tiles/tile_features.hpp"
#include "engine/tiles/tile_id.hpp"
#include "engine/tiles/tile_paths.hpp"

namespace mullion::detail {

struct TileGrid {
  std::uint32_t extent = 4096;  ///< Units across a tile. At most 65,536.
  std::uint32_t buffer = 80;    ///< Units around it. At most half the extent.
  double tolerance = 0.9;       ///< How many units a simplified path may stray.

  /// From this zoom on, a line or an area that rounds to nothing is kept as a speck of one unit.
  std::uint32_t speck_zoom = 8;

  /// Clients enlarge the top zoom, so it must have every feature.
  void keep_specks_at(std::uint32_t top_zoom) { speck_zoom = std::min(speck_zoom, top_zoom); }

  [[nodiscard]] Box buffered(const TileId& tile) const {
    return tile.square(static_cast<double>(buffer) / extent);
  }
};

class TileGeometry {
 public:
  TileGeometry(const TileId& tile, const TileGrid& grid);

  /// Replaces the geometry with that of one feature's hits. The features are in the unit square's
  /// coordinates, with shells of positive area and holes of negative.
  void cut(const TileFeatures& features, std::span<const TileHit> copies);

  [[nodiscard]] const std::vector<TilePoint>& points() const { return points_; }
  [[nodiscard]] const TilePaths& lines() const { return lines_; }

  /// Valid polygons: each a shell of positive area, then its holes.
  [[nodiscard]] const TilePaths& rings() const { return rings_; }

 private:
  [[nodiscard]] Point in_units(const Point& p) const {
    return {(p.x - origin_.x) * scale_, (p.y - origin_.y) * scale_};
  }

  void add(const ShapeView& shape, bool is_whole, const RunBounds& runs);
  void add_area_speck();
  void load(std::span<const Point> path);
  void cut_line(std::span<const Point> line, const RunBounds& runs);
  void cut_area(std::span<const Point> ring, const RunBounds& runs);
  void end_line();
  void end_ring();

  Box square_;
  Box buffered_;
  double scale_;
  double tolerance_;
  bool keeps_specks_;
  Box border_;  ///< The buffered tile in its own units.

  Point origin_{};
  Box window_{};
  std::vector<Point> path_;  ///< The line or ring in hand, in tile units.
  double area_ = 0;          ///< Of the rings before they were rounded.
  Point area_place_{};       ///< Their vertex that is nearest to the tile's middle.

  std::vector<TilePoint> points_;
  TilePaths lines_;
  TilePaths rings_;
};

}  // namespace mullion::detail
