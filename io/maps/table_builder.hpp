// Gathers features into a Table: from a reader, which gets its geometry checked, or from other tables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/maps/map.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

/// Of one geometry. The text readers count its parts too.
inline constexpr std::size_t max_shape_vertices = 30'000'000;

/// The cause for a refusal at that limit.
std::string too_many_vertices();

/// Returns whether any ring was open.
bool close_rings(Shape& shape);

/// Warns of features that lost their M values or their arcs. `place` starts the warnings.
void report_simplified(std::string_view place, std::uint64_t with_measures, std::uint64_t with_arcs,
                       Reporter& reporter);

struct Stretch;

class TableBuilder {
 public:
  /// With a stretch, only the features that it keeps are stored.
  explicit TableBuilder(std::string layer, Stretch* stretch = nullptr) : stretch_(stretch) {
    table_.layer = std::move(layer);
  }

  /// The features that follow come from this file.
  void start_file(std::string_view file);

  /// The features so far, stored or not, and so the position of the next.
  [[nodiscard]] std::int64_t size() const { return size_; }

  void reserve_points(std::size_t count) { shapes_.reserve_points(count); }

  /// Takes a feature from a reader: closes open rings, and throws InputError for a coordinate that isn't
  /// finite or for too many vertices.
  void add_checked(const Value& id, std::span<const Property> properties, Shape& shape);

  /// Takes the features of a table that `keep` returns true for, but no repeats. It may edit their
  /// properties.
  void add_from(const Table& table, const std::function<bool(std::vector<Property>&)>& keep);

  /// Warns of what `add_checked` met. `place` names the file, and the layer if need be.
  void report(std::string_view place, Reporter& reporter) const;

  /// Of fields that share a name, the second gets an underscore, and later ones their number too.
  [[nodiscard]] Table finish(std::vector<Field> fields) &&;

 private:
  void add(const Value& id, std::span<const Property> properties, const ShapeView& shape);

  Stretch* stretch_;
  std::int64_t size_ = 0;
  Table table_;
  FeatureShapesBuilder shapes_;
  std::vector<std::uint64_t> row_starts_ = {0};
  std::vector<std::byte> rows_;
  std::uint64_t without_geometry_ = 0;
  std::uint64_t with_open_rings_ = 0;
};

}  // namespace mullion::detail
