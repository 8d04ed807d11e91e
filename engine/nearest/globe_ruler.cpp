#include "engine/nearest/globe_ruler.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/geometry/angles.hpp"
#include "engine/geometry/segment.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {
namespace {

double squared(double value) { return value * value; }
double latitude_of(const Point& p) { return std::clamp(p.y, -90.0, 90.0) * radians_per_degree; }

/// The squared sine of half the angle between two points of a sphere.
double haversine(double latitudes_apart, double longitudes_apart, double cosines) {
  return std::min(1.0,
                  squared(std::sin(latitudes_apart / 2)) + cosines * squared(std::sin(longitudes_apart / 2)));
}

struct Vector {
  double x, y, z;
};

Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
double dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

Vector on_sphere(const Point& p) {
  const double parallel = std::cos(latitude_of(p));
  return {parallel * std::cos(p.x * radians_per_degree), parallel * std::sin(p.x * radians_per_degree),
          std::sin(latitude_of(p))};
}

/// Finds the point of a segment that is nearest on the unit sphere, by halving it into pieces that are as
/// good as their chords.
class ClosestPoint {
 public:
  ClosestPoint(const Point& origin, const Segment& segment) : origin_(on_sphere(origin)), best_(segment.a) {
    search(piece_between(end_at(segment.a), end_at(segment.b)));
  }

  [[nodiscard]] const Point& point() const { return best_; }

 private:
  static constexpr double tolerance = 1e-6;

  struct End {
    Point place;
    Vector offset;  ///< From the origin.
  };

  struct Piece {
    End a, b;
    double share;  ///< Of the chord, up to its nearest point.
    double distance;
    double bulge;  ///< The piece is no further than this from its chord.
  };

  [[nodiscard]] End end_at(const Point& p) const { return {p, on_sphere(p) - origin_}; }

  static Piece piece_between(const End& a, const End& b) {
    const Vector back = a.offset - b.offset;
    const double length = dot(back, back);
    const double share = length > 0 ? std::clamp(dot(a.offset, back) / length, 0.0, 1.0) : 0;
    const Vector nearest = a.offset - Vector{share * back.x, share * back.y, share * back.z};
    // An eighth of a bound on the second derivative.
    const double east = std::abs(b.place.x - a.place.x) * radians_per_degree;
    const double north = std::abs(b.place.y - a.place.y) * radians_per_degree;
    const double parallel = std::min(1.0, std::cos(latitude_of(a.place)) + north);
    return {a, b, share, std::sqrt(dot(nearest, nearest)),
            (north * (north + 2 * east) + east * east * parallel) / 8};
  }

  void search(const Piece& piece) {
    if (!(piece.distance - piece.bulge < least_ * (1 - tolerance))) return;
    const Point& a = piece.a.place;
    const Point& b = piece.b.place;
    if (piece.bulge <= tolerance * piece.distance + 1e-14) {
      if (piece.distance >= least_) return;
      least_ = piece.distance;
      best_ = {std::lerp(a.x, b.x, piece.share), std::lerp(a.y, b.y, piece.share)};
      return;
    }
    const End middle = end_at({std::midpoint(a.x, b.x), std::midpoint(a.y, b.y)});
    const Piece first = piece_between(piece.a, middle);
    const Piece second = piece_between(middle, piece.b);
    search(first.distance <= second.distance ? first : second);
    search(first.distance <= second.distance ? second : first);
  }

  Vector origin_;
  Point best_;
  double least_ = infinity;
};

}  // namespace

GlobeRuler::GlobeRuler(const Point& origin, const Ellipsoid& ellipsoid, const Box& extent)
    : origin_(origin),
      ellipsoid_(ellipsoid),
      extent_(extent),
      least_radius_(0.999 * ellipsoid.radius * squared(1 - ellipsoid.flattening)) {
  if (!is_empty(extent))
    origin_.x += 360 * std::round((std::midpoint(extent.min.x, extent.max.x) - origin.x) / 360);
}

double GlobeRuler::unit() const { return ellipsoid_.radius * radians_per_degree; }

double GlobeRuler::reduced(const Point& p) const {
  return std::atan2((1 - ellipsoid_.flattening) * std::sin(latitude_of(p)), std::cos(latitude_of(p)));
}

double GlobeRuler::lambert(double angle, double x, double y) const {
  return ellipsoid_.radius * (angle - ellipsoid_.flattening / 2 *
                                          ((angle - std::sin(angle)) * x + (angle + std::sin(angle)) * y));
}

double GlobeRuler::geodesic_to(const Point& p) const {
  const double from = reduced(origin_);
  const double to = reduced(p);
  const double h = haversine(to - from, std::remainder(p.x - origin_.x, 360) * radians_per_degree,
                             std::cos(from) * std::cos(to));
  if (h == 0) return 0;
  const double mean = (from + to) / 2;
  const double half = (to - from) / 2;
  const double x = h < 1 ? std::min(1.0, squared(std::sin(mean) * std::cos(half)) / (1 - h)) : 1;
  const double y = squared(std::cos(mean) * std::sin(half)) / h;
  return lambert(2 * std::asin(std::sqrt(h)), x, y);
}

// Lambert's formula grows with the angle and shrinks with x and y, so each is bounded over the box.
double GlobeRuler::far_bound(const Box& box) const {
  const double from = reduced(origin_);
  const double south = reduced(box.min);
  const double north = reduced(box.max);
  const double middle = (south + north) / 2;
  const double half_width = box.max.x / 2 - box.min.x / 2;
  const double to_middle =
      2 * std::asin(std::sqrt(haversine(
              middle - from, std::remainder(box.min.x + half_width - origin_.x, 360) * radians_per_degree,
              std::cos(from) * std::cos(middle))));
  const double widest = std::cos(std::clamp(0.0, south, std::max(south, north)));
  // The last term is for rounding, which the arcsine magnifies near the antipodes.
  const double spread = std::hypot(north - middle, half_width * radians_per_degree * widest) + 1e-6;
  const double least = to_middle - spread;
  if (!(least > 0)) return 0;
  const double most = std::min(to_middle + spread, std::numbers::pi);
  const auto largest = [&](double sine) {
    return std::max(squared(std::sin(south) + sine), squared(std::sin(north) + sine)) / 4;
  };
  return lambert(least, std::min(1.0, largest(std::sin(from)) / squared(std::cos(most / 2))),
                 std::min(1.0, largest(-std::sin(from)) / squared(std::sin(least / 2))));
}

double GlobeRuler::to(const Segment& segment) const {
  // Halving would never end for a segment that winds round the globe.
  if (!contains(Box{{-1080, -180}, {1080, 180}}, segment.a) ||
      !contains(Box{{-1080, -180}, {1080, 180}}, segment.b))
    throw_damaged("a coordinate is outside the extent");
  const Point& p = origin_;
  if (meets(segment, Box{p, p})) return 0;
  return geodesic_to(segment.a == segment.b ? segment.a : ClosestPoint(p, anchored(segment)).point());
}

double GlobeRuler::at_least(const Box& box) const {
  const double half_width = box.max.x / 2 - box.min.x / 2;
  const double east = std::abs(std::remainder(origin_.x - (box.min.x + half_width), 360)) - half_width;
  const double north =
      std::max(latitude_of(box.min) - latitude_of(origin_), latitude_of(origin_) - latitude_of(box.max));
  const double parallel = std::min(std::cos(latitude_of(box.min)), std::cos(latitude_of(box.max)));
  const double h = haversine(std::max(0.0, north), std::max(0.0, east - 1e-12) * radians_per_degree,
                             std::cos(latitude_of(origin_)) * parallel);
  const double on_least_sphere = least_radius_ * 2 * std::asin(std::sqrt(h));
  // That falls short by up to 0.8%, which from far away takes in a whole country.
  constexpr double far = 1e-3;  // A haversine, of some 400 km.
  return h < far ? on_least_sphere : std::max(on_least_sphere, far_bound(box));
}

Box GlobeRuler::reach(double distance) const {
  const double angle = distance / least_radius_ + 1e-14;
  const double north = angle / radians_per_degree;
  Box band{{-infinity, origin_.y - north}, {infinity, origin_.y + north}};
  // Rounding may have put data a little beyond a pole.
  if (band.min.y <= -90) band.min.y = -infinity;
  if (band.max.y >= 90) band.max.y = infinity;
  if (std::abs(origin_.y) + north >= 90) return band;
  const double east =
      std::asin(std::min(1.0, std::sin(angle) / std::cos(latitude_of(origin_)))) / radians_per_degree;
  // Where the reach also meets the data a turn away, the search must find the two sides by itself.
  if (origin_.x - east + 360 <= extent_.max.x || origin_.x + east - 360 >= extent_.min.x) return band;
  return {{origin_.x - east, band.min.y}, {origin_.x + east, band.max.y}};
}

}  // namespace mullion::detail
