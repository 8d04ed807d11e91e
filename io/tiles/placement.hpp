// Between a source's coordinates and the plane on which tiles are cut.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>

#include "io/maps/place_shape.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

/// Any thread may call it.
class Placement {
 public:
  /// With `wraps`, an edge across more than 180 degrees of longitude takes the short way. Throws InputError
  /// unless the extent is somewhere on earth.
  Placement(const Crs& crs, const Box& extent, Plane plane, bool wraps, Reporter& reporter);
  Placement(const Placement&) = delete;
  Placement& operator=(const Placement&) = delete;
  ~Placement();

  /// A window on the source that holds all that comes to lie in a part of the unit square. It may be empty.
  /// Nothing where that isn't known for sure.
  [[nodiscard]] std::optional<Box> source_window(const Box& mercator) const;

  /// From samples. It is empty if they have no place.
  [[nodiscard]] Box extent_in_degrees() const;

  /// `place_shape`, with warnings of what may surprise.
  void place(const ShapeView& shape, Shape& out) const;

 private:
  void find_way_back(const Crs& crs);
  void warn_once(std::atomic<bool>& was_said, std::string_view message) const;

  Box extent_;
  Plane plane_;
  bool is_geographic_ = true;
  bool wraps_;
  Reporter& reporter_;
  std::unique_ptr<Reprojector> forward_;  ///< To WGS 84, unless that changes nothing.
  std::unique_ptr<Reprojector> back_;     ///< Only if it undoes `forward_` throughout the extent.
  mutable std::atomic<bool> said_long_edges_ = false;
  mutable std::atomic<bool> said_poles_ = false;
};

}  // namespace mullion::detail
