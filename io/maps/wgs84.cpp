#include "io/maps/wgs84.hpp"

#include <algorithm>
#include <cmath>

#include "io/maps/crs.hpp"

namespace mullion::detail {

bool may_be_on_earth(const Crs& crs, const Box& extent) {
  // Real files overshoot the poles by a rounding error, and repeat the world to either side.
  constexpr Box earth{{-720, -90.01}, {720, 90.01}};
  return (is_known(crs) && !crs.geographic) || is_empty(extent) || contains(earth, extent);
}

bool is_on_earth(const Crs& crs, const Box& extent) {
  if (!may_be_on_earth(crs, extent)) return false;
  try {
    static_cast<void>(reprojector_to_wgs84(crs, extent));
    return true;
  } catch (const InputError&) {
    return false;  // PROJ has no other way to say so.
  }
}

std::unique_ptr<Reprojector> reprojector_to_wgs84(const Crs& crs, const Box& extent) {
  if (!is_known(crs) || is_same(crs, wgs84()) || is_empty(extent)) return nullptr;
  std::unique_ptr<Reprojector> reprojector = gdal().reprojector(crs, wgs84());
  // Many datums, such as NAD83 and ETRS89, are WGS 84 as far as PROJ is concerned.
  const std::vector<Point> samples = samples_of(extent, 16);
  std::vector<Point> moved = samples;
  if (crs.geographic && try_to_apply(*reprojector, moved) && agree(samples, moved, 1e-10, true))
    return nullptr;
  return reprojector;
}

std::vector<Point> samples_of(const Box& box, int cells) {
  std::vector<Point> samples;
  for (int i = 0; i <= cells; ++i) {
    for (int k = 0; k <= cells; ++k) {
      samples.push_back({std::lerp(box.min.x, box.max.x, 1.0 * i / cells),
                         std::lerp(box.min.y, box.max.y, 1.0 * k / cells)});
    }
  }
  return samples;
}

bool try_to_apply(const Reprojector& reprojector, std::span<Point> points) {
  try {
    reprojector.apply(points);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool agree(std::span<const Point> a, std::span<const Point> b, double tolerance, bool in_degrees) {
  return std::equal(a.begin(), a.end(), b.begin(), [&](const Point& p, const Point& q) {
    return std::hypot(in_degrees ? std::remainder(p.x - q.x, 360) : p.x - q.x, p.y - q.y) <= tolerance;
  });
}

}  // namespace mullion::detail
