// Writes GDSII for a test, with a grid step of one micrometre.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "io/layout/gds/writer.hpp"

namespace mullion::detail::layout::gds_bytes {

using enum GdsRecord;
using Points = std::vector<GridPoint>;

class Gds : public GdsWriter {
 public:
  Gds() : GdsWriter("library", 1) {}

  Gds& cell(std::string_view name) {
    if (std::exchange(in_cell_, true)) end_cell();
    begin_cell(name);
    return *this;
  }

  /// From (0, 0) to (4, 2).
  Gds& rectangle() {
    polygon({1, 0}, Points{{0, 0}, {4, 0}, {4, 2}, {0, 2}});
    return *this;
  }

  Gds& element(GdsRecord type, const Points& xy, const std::function<void(Gds&)>& details = {}) {
    record(type);
    if (type != sref && type != aref) shorts(layer, {1});
    if (details) details(*this);
    points(xy);
    record(endel);
    return *this;
  }

  Gds& wire(std::uint16_t type, const Points& xy, std::optional<GridPoint> extensions = {}) {
    return element(path, xy, [&](Gds& gds) {
      gds.shorts(pathtype, {type});
      gds.integer(width, 200);
      if (extensions) gds.integer(bgnextn, extensions->x);
      if (extensions) gds.integer(endextn, extensions->y);
    });
  }

  Gds& place(std::string_view name, GridPoint at, double degrees = 0, double scale = 1,
             bool mirrored = false) {
    return element(sref, {at}, [&](Gds& gds) {
      gds.string(sname, name);
      gds.shorts(strans, {mirrored ? gds_mirror : std::uint16_t{0}});
      gds.reals(mag, {scale});
      gds.reals(angle, {degrees});
    });
  }

  Gds& array(std::string_view name, std::uint16_t columns, std::uint16_t rows, const Points& xy) {
    return element(aref, xy, [&](Gds& gds) {
      gds.string(sname, name);
      gds.shorts(colrow, {columns, rows});
    });
  }

  std::string bytes() {
    if (in_cell_) end_cell();
    end_library();
    return take();
  }

 private:
  bool in_cell_ = false;
};

}  // namespace mullion::detail::layout::gds_bytes
