#include "engine/layout/path_outline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mullion::detail::layout {
namespace {

constexpr double tolerance = 1e-10;
constexpr int points_per_quarter_turn = 8;

Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
Point operator*(const Point& p, double factor) { return {p.x * factor, p.y * factor}; }
double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
double norm(const Point& p) { return std::sqrt(p.x * p.x + p.y * p.y); }

/// `distance` along a unit vector. Along an axis or a diagonal it is stretched to end on a grid point.
Point reach(const Point& direction, double distance) {
  const double x = std::abs(direction.x);
  const double y = std::abs(direction.y);
  if (std::min(x, y) < tolerance) return direction * static_cast<double>(rounded(distance));
  if (std::abs(x - y) >= tolerance) return direction * distance;
  constexpr double root = std::numbers::sqrt2;
  return direction * (root * static_cast<double>(rounded(distance * (root / 2))));
}

/// A straight piece of the spine.
struct Leg {
  Point along{1, 0};  ///< A unit vector.
  Point aside{0, 0};  ///< From the spine to its left edge.
  double length = 0;
};

Leg make_leg(const Vector& from, const Vector& to, double half_width) {
  const Point delta = to_point(to - from);
  const double length = norm(delta);
  const Point along = delta * (1 / length);
  return {along, reach({-along.y, along.x}, half_width), length};
}

/// The spine without repeated points and without points that it passes straight through.
std::vector<Vector> corners_of(std::span<const Vector> spine) {
  const auto passes_straight = [](const Vector& in, const Vector& out) {
    using Wide = __int128;
    return Wide{in.x} * out.y == Wide{in.y} * out.x && Wide{in.x} * out.x + Wide{in.y} * out.y > 0;
  };
  std::vector<Vector> corners;
  for (const Vector& p : spine) {
    const std::size_t n = corners.size();
    if (n >= 1 && corners.back() == p) continue;
    if (n >= 2 && passes_straight(corners[n - 1] - corners[n - 2], p - corners[n - 1])) corners.pop_back();
    corners.push_back(p);
  }
  return corners;
}

/// Draws the left edge of a path. The right one is the left edge of the reversed path.
class LeftEdge {
 public:
  LeftEdge(const PathStyle& style, std::vector<Vector>& outline)
      : half_width_(static_cast<double>(style.width) / 2), round_(style.round), outline_(outline) {}

  /// `heading` is the direction along x of a path that has a single point.
  void draw(std::span<const Vector> corners, std::int64_t begin, std::int64_t end, double heading) {
    Leg leg{{heading, 0}, {0, heading * half_width_}, 0};
    if (corners.size() > 1) leg = make_leg(corners[0], corners[1], half_width_);
    const auto first = static_cast<std::ptrdiff_t>(outline_.size());
    cap(corners.front(), leg, static_cast<double>(-begin));
    std::reverse(outline_.begin() + first, outline_.end());
    for (std::size_t i = 1; i + 1 < corners.size(); ++i) {
      const Leg next = make_leg(corners[i], corners[i + 1], half_width_);
      bend(corners[i], leg, next);
      leg = next;
    }
    cap(corners.back(), leg, static_cast<double>(end));
  }

 private:
  void add(const Vector& corner, const Point& offset) { outline_.push_back(corner + rounded(offset)); }

  /// Half of an end, from the edge towards the tip. A round one is drawn around its ellipse, not within it.
  void cap(const Vector& corner, const Leg& leg, double extension) {
    if (!round_) return add(corner, reach(leg.along, extension) + leg.aside);
    constexpr double half_step = std::numbers::pi / 4 / points_per_quarter_turn;
    const double outward = 1 / std::cos(half_step);
    for (int i = 0; i < points_per_quarter_turn; ++i) {
      const double angle = (2 * i + 1) * half_step;
      // The first and last points lie on the tangents exactly.
      const double aside = i == 0 ? 1 : std::cos(angle) * outward;
      const double along = i + 1 == points_per_quarter_turn ? 1 : std::sin(angle) * outward;
      add(corner, leg.along * (extension * along) + leg.aside * aside);
    }
  }

  void bend(const Vector& corner, const Leg& in, const Leg& out) {
    const double turn = cross(in.along, out.along);
    if (std::abs(turn) <= tolerance) {
      if (in.along.x * out.along.x + in.along.y * out.along.y > 0) return;
      add(corner, in.aside + reach(in.along, half_width_));  // The path doubles back, around a square end.
      add(corner, out.aside - reach(out.along, half_width_));
      return;
    }
    // How far each edge must be lengthened to meet the other; negative on the inside of the bend.
    const double in_growth = cross(out.aside - in.aside, out.along) / turn;
    const double out_growth = cross(in.aside - out.aside, in.along) / turn;
    const double in_limit = norm(in.aside);
    const double out_limit = norm(out.aside);
    const bool same_sense = (in_growth < -tolerance) == (out_growth < -tolerance);
    const bool legs_suffice =
        in_growth >= -in.length - in_limit - tolerance && out_growth >= -out.length - out_limit - tolerance;

    if (!same_sense || !legs_suffice) {
      add(corner, in.aside);
      if (same_sense) add(corner, {0, 0});  // A detour over the spine keeps the loop within the path.
      add(corner, out.aside);
    } else if (in_growth < in_limit + tolerance && out_growth < out_limit + tolerance) {
      add(corner, in.aside + in.along * in_growth);
    } else {  // The mitre of a sharp bend is cut off half a width beyond the corner.
      add(corner, in.aside + in.along * std::min(in_limit, in_growth));
      add(corner, out.aside - out.along * std::min(out_limit, out_growth));
    }
  }

  double half_width_;
  bool round_;
  std::vector<Vector>& outline_;
};

}  // namespace

std::vector<Vector> path_outline(std::span<const Vector> spine, const PathStyle& style) {
  std::vector<Vector> corners = corners_of(spine);
  std::vector<Vector> outline;
  outline.reserve(2 * corners.size());
  LeftEdge edge(style, outline);
  edge.draw(corners, style.begin_extension, style.end_extension, 1);
  std::reverse(corners.begin(), corners.end());
  edge.draw(corners, style.end_extension, style.begin_extension, -1);
  return outline;
}

}  // namespace mullion::detail::layout
