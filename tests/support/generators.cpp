#include "tests/support/generators.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace mullion::generators {
namespace {

constexpr double largest = std::numeric_limits<double>::max();

Point lattice_point(Random& random, int side) {
  return {static_cast<double>(random.integer(0, side)), static_cast<double>(random.integer(0, side))};
}

double heavy_tail(Random& random) { return std::floor(1 / random.uniform(0.001, 1)); }

Segment lattice(Random& random) { return {lattice_point(random, 12), lattice_point(random, 12)}; }

Segment roads(Random& random) {
  const Point a{random.uniform(-104, -96), random.uniform(46, 49)};
  const double reach = heavy_tail(random) / 500;
  return {a, {a.x + random.uniform(-reach, reach), a.y + random.uniform(-reach, reach)}};
}

Segment wires(Random& random) {
  const Point a = lattice_point(random, 1000);
  const double length = heavy_tail(random) * random.integer(-3, 3);
  return {a, random.integer(0, 1) == 0 ? Point{a.x + length, a.y} : Point{a.x, a.y + length}};
}

Segment crossing(Random& random) {
  return {{random.uniform(0, 1), random.uniform(0, 1)}, {random.uniform(0, 1), random.uniform(0, 1)}};
}

Segment one_x(Random& random) {
  const Point a{7, static_cast<double>(random.integer(0, 2000))};
  return {a, {a.x + random.integer(-1, 2), a.y + random.integer(-2, 2)}};
}

Segment collinear(Random& random) {
  const double from = random.integer(-500, 500) * 0.1;
  const double to = random.integer(-500, 500) * 0.1;
  const double slope = random.integer(0, 1) == 0 ? 3 : -1;
  return {{from, slope * from}, {to, slope * to}};
}

// Doubles that differ, but that no float can tell apart, in two clusters.
Segment below_float_precision(Random& random) {
  const double centre = random.integer(0, 1) == 0 ? 1 : -1e6;
  const auto near = [&] { return centre * (1 + random.integer(0, 40) * 0x1p-52); };
  return {{near(), near()}, {near(), near()}};
}

Segment any_doubles(Random& random) {
  return {{random.any_double(), random.any_double()}, {random.any_double(), random.any_double()}};
}

Segment scaled(const Segment& s, double x, double y) {
  return {{s.a.x * x, s.a.y * y}, {s.b.x * x, s.b.y * y}};
}

Segment denormal_by_huge(Random& random) { return scaled(lattice(random), 0x1p-1074, 0x1p1020); }

Segment steep(Random& random) {
  const Point a{random.uniform(0, 1), random.uniform(0, 1)};
  return {a, {a.x + std::ldexp(random.uniform(-1, 1), -random.integer(5, 55)), random.uniform(0, 1)}};
}

Segment mixed(Random& random) {
  switch (random.integer(0, 40)) {
    case 0: {
      const Point far{random.any_double(), random.any_double()};
      return {lattice_point(random, 1000), far};
    }
    case 1:
    case 2:
      return {lattice_point(random, 1000), lattice_point(random, 1000)};
    default: {
      const Point a = lattice_point(random, 1000);
      const Segment step{a, {a.x + random.integer(-9, 9), a.y + random.integer(-9, 9)}};
      return random.integer(0, 1) == 0 ? wires(random) : step;
    }
  }
}

/// An end of the segment, its middle or another point along it, perhaps moved by the least amount.
Point point_near(const Segment& s, Random& random) {
  const double t = random.integer(0, 3) == 0 ? random.uniform(0, 1) : random.integer(0, 2) / 2.0;
  const auto along = [&](double from, double to) {
    const double value = std::clamp(from * (1 - t) + to * t, std::min(from, to), std::max(from, to));
    const int nudge = random.integer(0, 7);
    return nudge > 1 ? value : std::nextafter(value, nudge == 0 ? -largest : largest);
  };
  return {along(s.a.x, s.b.x), along(s.a.y, s.b.y)};
}

}  // namespace

double Random::uniform(double low, double high) {
  return low + (high - low) * (static_cast<double>(bits_() >> 11) * 0x1p-53);
}

int Random::integer(int low, int high) {
  return low + static_cast<int>(bits_() % static_cast<std::uint64_t>(std::int64_t{high} - low + 1));
}

double Random::any_double() {
  static const std::vector<double> ends{0, std::numeric_limits<double>::denorm_min(), 1, largest};
  const double sign = integer(0, 1) == 0 ? 1 : -1;
  if (integer(0, 7) == 0) return sign * pick(ends);
  const double mantissa = uniform(1, 1.99);
  return sign * std::ldexp(mantissa, integer(-1074, 1023));
}

const std::vector<Family>& families() {
  static const std::vector<Family> all{{"lattice", lattice},
                                       {"roads", roads},
                                       {"wires", wires},
                                       {"crossing", crossing},
                                       {"one_x", one_x},
                                       {"collinear", collinear},
                                       {"below_float_precision", below_float_precision},
                                       {"any_doubles", any_doubles},
                                       {"denormal_by_huge", denormal_by_huge},
                                       {"steep", steep},
                                       {"mixed", mixed}};
  return all;
}

std::vector<Segment> segments(const Family& family, std::size_t count, Random& random) {
  std::vector<Segment> drawn(count);
  std::generate(drawn.begin(), drawn.end(), [&] { return family.draw(random); });
  return drawn;
}

std::vector<Box> windows(const std::vector<Segment>& segments, std::size_t count, Random& random) {
  std::vector<Box> drawn;
  while (drawn.size() < count) {
    const Point p = point_near(random.pick(segments), random);
    const Point q = point_near(random.pick(segments), random);
    // The far corner is q, p or something between, on each axis alone.
    const auto towards = [&](double from, double to) {
      const int shrink = random.integer(-3, 9);
      if (shrink <= 0) return to;
      if (shrink > 7) return from;
      for (int i = 0; i < shrink; ++i) to = std::midpoint(from, to);
      return to;
    };
    const Point r{towards(p.x, q.x), towards(p.y, q.y)};
    drawn.push_back({{std::min(p.x, r.x), std::min(p.y, r.y)}, {std::max(p.x, r.x), std::max(p.y, r.y)}});
  }
  return drawn;
}

}  // namespace mullion::generators
