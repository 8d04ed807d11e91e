// The races that the benchmark can run. Each prints its results as Markdown.
#pragma once

#include "apps/bench/workloads.hpp"

namespace mullion::bench {

/// Segment windows against Boost and GEOS.
void race_windows(const Settings& settings);

/// Whole roads against GEOS.
void race_features(const Settings& settings);

/// Polygon windows, and the nearest segments, against Boost and GEOS.
void race_polygons(const Settings& settings);
void race_nearest(const Settings& settings);

/// Build time, memory, and what a second thread gains.
void race_builds(const Settings& settings);

/// A scan, a k-d tree and a range tree on uniform points.
void race_points(const Settings& settings);

/// Nearest points against nanoflann.
void race_neighbours(const Settings& settings);

/// Mixed inserts, erases and windows against Boost's dynamic R-tree.
void race_updates(const Settings& settings);

/// The interval tree's two middle structures.
void race_middles(const Settings& settings);

/// The roads against ten times the roads.
void race_growth(const Settings& settings);

}  // namespace mullion::bench
