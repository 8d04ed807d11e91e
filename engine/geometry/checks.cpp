#include "engine/geometry/checks.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>

#include "engine/geometry/box.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

constexpr std::size_t max_dimension = 1024;

[[noreturn]] void refuse(std::string_view noun, std::size_t position, std::string_view cause) {
  throw InputError(std::string(noun) + ' ' + std::to_string(position) + ' ' + std::string(cause));
}

constexpr const char* not_finite = "has a coordinate that is NaN or infinite";

}  // namespace

const Box& checked_window(const Box& window) {
  if (!is_finite(window.min) || !is_finite(window.max))
    throw UsageError(std::string("a window ") + not_finite);
  if (is_empty(window)) throw UsageError("a window's lower left corner is right of or above its upper right");
  return window;
}

const Interval& checked_window(const Interval& window) {
  if (!std::isfinite(window.low) || !std::isfinite(window.high))
    throw UsageError(std::string("a window ") + not_finite);
  if (window.low > window.high) throw UsageError("a window's low end exceeds its high end");
  return window;
}

double checked_position(double position) {
  if (!std::isfinite(position)) throw UsageError(std::string("a query ") + not_finite);
  return position;
}

void check_length(std::size_t dimension, std::size_t coordinates) {
  if (coordinates == dimension) return;
  throw UsageError("a point of this tree has " + std::to_string(dimension) + " coordinates, not " +
                   std::to_string(coordinates));
}

void check_window(std::size_t dimension, std::span<const double> min, std::span<const double> max) {
  check_length(dimension, min.size());
  check_length(dimension, max.size());
  for (std::size_t axis = 0; axis < dimension; ++axis) checked_window(Interval{min[axis], max[axis]});
}

void check_position(std::size_t dimension, std::span<const double> position) {
  check_length(dimension, position.size());
  for (const double coordinate : position) checked_position(coordinate);
}

void check_count(std::size_t count, std::string_view noun) {
  if (count <= std::numeric_limits<std::uint32_t>::max()) return;
  throw InputError("an index holds at most 4,294,967,295 " + std::string(noun) + "s, not " +
                   std::to_string(count));
}

std::size_t check_points(std::size_t dimension, std::span<const double> coordinates) {
  if (dimension == 0 || dimension > max_dimension) {
    throw UsageError("a dimension is from 1 to " + std::to_string(max_dimension) + ", not " +
                     std::to_string(dimension));
  }
  if (coordinates.size() % dimension != 0) {
    throw UsageError(std::to_string(coordinates.size()) + " coordinates don't make whole points of " +
                     std::to_string(dimension));
  }
  check_count(coordinates.size() / dimension, "point");
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    if (!std::isfinite(coordinates[i])) refuse("point", i / dimension, not_finite);
  }
  return coordinates.size() / dimension;
}

void check_points(std::span<const Point> points) {
  check_count(points.size(), "point");
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!is_finite(points[i])) refuse("point", i, not_finite);
  }
}

void check_intervals(std::span<const Interval> intervals) {
  check_count(intervals.size(), "interval");
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    const auto [low, high] = intervals[i];
    if (!std::isfinite(low) || !std::isfinite(high)) refuse("interval", i, not_finite);
    if (low > high) refuse("interval", i, "has a low end that exceeds its high end");
  }
}

void check_segments(std::span<const Segment> segments) {
  check_count(segments.size(), "segment");
  for (std::size_t i = 0; i < segments.size(); ++i) {
    if (!is_finite(segments[i].a) || !is_finite(segments[i].b)) refuse("segment", i, not_finite);
  }
}

void check_new_item(std::span<const double> coordinates, std::string_view noun) {
  for (const double coordinate : coordinates) {
    if (!std::isfinite(coordinate)) throw InputError("a new " + std::string(noun) + ' ' + not_finite);
  }
}

void check_weights(std::span<const double> weights, std::size_t count) {
  if (weights.size() != count) {
    throw UsageError("expected " + std::to_string(count) + " weights, not " + std::to_string(weights.size()));
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!std::isfinite(weights[i])) refuse("weight", i, "is NaN or infinite");
  }
}

}  // namespace mullion::detail
