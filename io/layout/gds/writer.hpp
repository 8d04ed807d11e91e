// Writes GDSII into a buffer, which the caller may empty at any time.
//
//   GdsWriter gds("LIBRARY", 0.001);
//   gds.begin_cell("TOP");
//   gds.polygon({68, 20}, vertices);
//   gds.end_cell();
//   gds.end_library();
//   out.write(gds.take());
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "engine/layout/grid.hpp"
#include "io/layout/gds/records.hpp"

namespace mullion::detail::layout {

struct GdsLayer {
  std::uint16_t number;
  std::uint16_t datatype;
};

class GdsWriter {
 public:
  /// Some readers take a record's length as signed, so none is longer than 32,767 bytes.
  static constexpr std::size_t max_polygon_vertices = 4094;

  /// `unit` is the grid step in micrometres. The dates are fixed, so that equal layouts are equal files.
  GdsWriter(std::string_view library, double unit);

  void begin_cell(std::string_view name);
  void end_cell() { record(GdsRecord::endstr); }
  void end_library() { record(GdsRecord::endlib); }

  /// From 3 to `max_polygon_vertices`, with the first not repeated.
  void polygon(GdsLayer layer, std::span<const GridPoint> vertices);
  void label(GdsLayer layer, const GridPoint& at, std::string_view text);
  void reference(std::string_view cell, const GridPoint& at, bool mirrored = false);

  // Single records, for other elements.
  void record(GdsRecord type) { begin(type, 0, 0); }
  void shorts(GdsRecord type, std::initializer_list<std::uint16_t> values);
  void integer(GdsRecord type, std::int32_t value);
  void reals(GdsRecord type, std::initializer_list<double> values);
  void string(GdsRecord type, std::string_view text);
  void points(std::span<const GridPoint> points, bool closed = false);

  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  std::string take() { return std::exchange(bytes_, {}); }

 private:
  void begin(GdsRecord type, std::uint8_t data_type, std::size_t size);
  void dates(GdsRecord type) { shorts(type, {2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0}); }
  void put(std::uint64_t value, int size);

  std::string bytes_;
};

}  // namespace mullion::detail::layout
