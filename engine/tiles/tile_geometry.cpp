#include "engine/tiles/tile_geometry.hpp"

#include <algorithm>

#include "engine/clip/cut.hpp"
#include "engine/geometry/segment.hpp"
#include "engine/tiles/simplify.hpp"
#include "engine/tiles/snap_rounding.hpp"

namespace mullion::detail {
namespace {

constexpr Point nowhere{infinity, infinity};

/// The grid point beside `rounded(p)` that is nearest to `p`, and so at most a unit from it.
TilePoint second_nearest(const Point& p) {
  const TilePoint at = rounded(p);
  const Point off{p.x - at.x, p.y - at.y};
  if (std::abs(off.x) >= std::abs(off.y)) return {at.x + (off.x < 0 ? -1 : 1), at.y};
  return {at.x, at.y + (off.y < 0 ? -1 : 1)};
}

}  // namespace

TileGeometry::TileGeometry(const TileId& tile, const TileGrid& grid)
    : square_(tile.square()),
      buffered_(grid.buffered(tile)),
      scale_(std::ldexp(grid.extent, static_cast<int>(tile.z))),
      tolerance_(grid.tolerance),
      keeps_specks_(tile.z >= grid.speck_zoom) {
  const double low = -static_cast<double>(grid.buffer);
  const double high = grid.extent + grid.buffer;
  border_ = {{low, low}, {high, high}};
}

void TileGeometry::cut(const TileFeatures& features, std::span<const TileHit> copies) {
  points_.clear();
  lines_.clear();
  rings_.clear();
  area_ = 0;
  area_place_ = nowhere;
  for (const auto [feature, turns] : copies) {
    origin_ = turned(square_, turns).min;
    window_ = turned(buffered_, turns);
    const Box& box = features.bounds(feature);
    const bool is_whole = contains(window_, box);
    // At low zooms most features round to nothing, and needn't be read.
    const bool is_speck =
        is_whole && !keeps_specks_ && rounded(in_units(box.min)) == rounded(in_units(box.max));
    if (!is_speck || features.has_points(feature)) add(features.shape(feature), is_whole, features.runs());
  }
  if (!rings_.ends.empty()) make_valid(rings_);
  if (rings_.ends.empty() && keeps_specks_ && area_ > 0) add_area_speck();
}

void TileGeometry::add(const ShapeView& shape, bool is_whole, const RunBounds& runs) {
  std::size_t first = 0;
  for (const ShapeNode& node : shape.nodes) {
    if (!has_vertices(node.type) || node.size == 0) continue;
    const std::span<const Point> path = shape.points.subspan(first, node.size);
    first += node.size;
    if (node.type == NodeType::point) {
      if (contains(window_, path.front())) points_.push_back(rounded(in_units(path.front())));
    } else if (node.type == NodeType::line) {
      is_whole ? load(path) : cut_line(path, runs);
      end_line();
    } else {
      is_whole ? load(path) : cut_area(path, runs);
      end_ring();
    }
  }
}

void TileGeometry::add_area_speck() {
  const auto corner = [&](double at) { return std::clamp(std::floor(at), border_.min.x, border_.max.x - 1); };
  const auto [x, y] = rounded({corner(area_place_.x), corner(area_place_.y)});
  rings_.points = {{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}};
  rings_.close(4);
}

void TileGeometry::load(std::span<const Point> path) {
  path_.resize(path.size());
  std::transform(path.begin(), path.end(), path_.begin(), [this](const Point& p) { return in_units(p); });
}

void TileGeometry::cut_line(std::span<const Point> line, const RunBounds& runs) {
  if (line.size() == 1 && contains(window_, line.front())) load(line);
  const auto is_near = [this](const Box& box) { return meets(box, window_); };
  runs.for_each_run(line, is_near, [this](std::span<const Point> run) {
    for (std::size_t i = 1; i < run.size(); ++i) {
      Segment edge{run[i - 1], run[i]};
      const bool stays = contains(window_, edge.b);
      if (path_.empty() || !stays) {
        if (!meets(edge, window_)) continue;
        edge = cut_segment(edge, window_);
      }
      if (path_.empty()) path_.push_back(in_units(edge.a));
      path_.push_back(in_units(edge.b));
      if (!stays) end_line();
    }
  });
}

// A stretch that stays above or below the window winds around it as a straight edge would, so only the edges
// that meet the window's band are read.
void TileGeometry::cut_area(std::span<const Point> ring, const RunBounds& runs) {
  const auto is_in_band = [this](const Box& box) {
    return box.min.y <= window_.max.y && box.max.y >= window_.min.y;
  };
  runs.for_each_run(ring, is_in_band, [&](std::span<const Point> run) {
    for (std::size_t i = 1; i < run.size(); ++i) {
      if (!is_in_band(bounds(Segment{run[i - 1], run[i]}))) continue;
      if (path_.empty() || path_.back() != run[i - 1]) path_.push_back(run[i - 1]);
      path_.push_back(run[i]);
    }
  });
  load(cut_ring(path_, window_));
  if (!path_.empty()) path_.push_back(path_.front());
}

void TileGeometry::end_line() {
  if (path_.empty()) return;
  simplify(path_, tolerance_, lines_);
  if (lines_.open_size() == 1 && keeps_specks_) lines_.extend(second_nearest(path_.front()));
  lines_.close(2);
  path_.clear();
}

void TileGeometry::end_ring() {
  if (path_.empty()) return;
  const double middle = (border_.min.x + border_.max.x) / 2;
  const auto remoteness = [&](const Point& p) {
    return std::max(std::abs(p.x - middle), std::abs(p.y - middle));
  };
  area_ += signed_area(path_);

  // Vertices on the border stay, so that no gap opens between tiles.
  std::size_t first = 0;
  for (std::size_t i = 0; i < path_.size(); ++i) {
    if (remoteness(path_[i]) < remoteness(area_place_)) area_place_ = path_[i];
    if (i + 1 < path_.size() && remoteness(path_[i]) < border_.max.x - middle - 1e-3) continue;
    simplify(std::span(path_).subspan(first, i - first + 1), tolerance_, rings_);
    first = i;
  }
  // A small ring that simplifying would flatten is only rounded.
  if (rings_.open_size() < 5) {
    rings_.points.resize(rings_.open_start());
    for (const Point& p : path_) rings_.extend(rounded(p));
  }
  if (rings_.points.back() == rings_.points[rings_.open_start()]) rings_.points.pop_back();
  rings_.close(3);
  path_.clear();
}

}  // namespace mullion::detail
