// What the public indexes refuse. A bad question is a UsageError, and bad data an InputError.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// Each returns its argument if that is finite and in order.
const Box& checked_window(const Box& window);
const Interval& checked_window(const Interval& window);
double checked_position(double position);

/// `min` and `max` are the corners of a window with this many axes.
void check_window(std::size_t dimension, std::span<const double> min, std::span<const double> max);
void check_position(std::size_t dimension, std::span<const double> position);
void check_length(std::size_t dimension, std::size_t coordinates);

/// Ids have 32 bits. `noun` is singular.
void check_count(std::size_t count, std::string_view noun);

/// Returns the number of points, which lie one after another.
std::size_t check_points(std::size_t dimension, std::span<const double> coordinates);
void check_points(std::span<const Point> points);
void check_intervals(std::span<const Interval> intervals);
void check_segments(std::span<const Segment> segments);
void check_new_item(std::span<const double> coordinates, std::string_view noun);
void check_weights(std::span<const double> weights, std::size_t count);

}  // namespace mullion::detail
