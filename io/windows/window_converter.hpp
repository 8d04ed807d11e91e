// Windows that are given in another CRS than the source's. Their edges are curves in the source's, and
// become polygons that stray from those by at most a millionth of the window's size.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "io/source/window.hpp"

namespace mullion::detail {

class Reprojector;
struct Windows;

class WindowConverter {
 public:
  /// `extent` is that of the data. Both systems must be known.
  WindowConverter(Crs from, Crs to, const Box& extent);
  ~WindowConverter();

  [[nodiscard]] bool takes_degrees() const { return from_.geographic; }

  /// A box stays one if its edges stay straight and upright. Throws InputError for a window that has no
  /// outline in the source's CRS. Any thread may call it.
  [[nodiscard]] Window operator()(const Window& window) const;

  /// What to tell someone whose windows all miss the data, if they do.
  [[nodiscard]] std::optional<std::string> hint_for_miss(const Windows& windows) const;

 private:
  [[nodiscard]] Shape pieces_within(const Window& window, const Box& domain) const;
  [[nodiscard]] Window converted(const Shape& pieces) const;

  Crs from_;
  Crs to_;
  Box extent_;
  std::unique_ptr<Reprojector> forward_;

  /// Bounds on the data in the windows' CRS, if it has any there. The rest of a window may have no place in
  /// the data's, as half the globe has none in a UTM zone.
  std::optional<Box> domain_;
};

/// For windows in the CRS of --bbox-crs, or failing that in `declared`. Null if they need no converting.
std::unique_ptr<const WindowConverter> window_converter(const std::string& definition, const Crs& declared,
                                                        const Crs& source, const Box& extent);

}  // namespace mullion::detail
