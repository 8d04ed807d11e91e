// One layer of a Mapbox Vector Tile, version 2.1.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tiles/tile_geometry.hpp"
#include "io/source/hit.hpp"

namespace mullion::detail {

/// The value if it is a whole number that a feature's `id` can hold.
std::optional<std::uint64_t> as_mvt_id(const Value& value);

/// Appends the `values` field of a layer for a value that isn't null. Arrays and objects become their JSON.
void append_mvt_value(std::string& out, const Value& value);

class MvtLayer {
 public:
  explicit MvtLayer(std::span<const std::string> key_names)
      : key_names_(key_names), key_positions_(key_names.size(), unused) {}

  /// Gives the next feature a property. `value` came from `append_mvt_value`, and is borrowed.
  void add_property(std::uint32_t key, std::string_view value, std::uint32_t hash);

  /// A tile has no collections, so each kind of part becomes a feature.
  void add_feature(std::optional<std::uint64_t> id, const TileGeometry& geometry);

  void append_to(std::string& tile, const std::string& name, std::uint32_t extent) const;

 private:
  static constexpr std::uint32_t unused = UINT32_MAX;

  struct Tag {
    std::uint32_t key;
    std::uint32_t value;
  };

  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t value = unused;
  };

  struct Feature {
    std::optional<std::uint64_t> id;
    std::uint32_t type;
    std::size_t first_tag;
    std::size_t last_tag;
    std::size_t commands_end;
  };

  Slot& slot_of(std::string_view value, std::uint32_t hash);
  void add_command(std::uint32_t command, std::span<const TilePoint> points);
  std::vector<std::uint32_t> append_values(std::string& out) const;
  void append_features(std::string& out, std::span<const std::uint32_t> value_positions) const;

  std::span<const std::string> key_names_;
  std::vector<std::uint32_t> key_positions_;
  std::vector<std::uint32_t> keys_;
  std::vector<std::string_view> values_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);  ///< A hash table of `values_`, at most half full.
  std::vector<Tag> tags_;
  std::vector<Feature> features_;
  std::string commands_;  ///< Those of all features, and then room.
  std::size_t commands_size_ = 0;
  TilePoint cursor_{};
};

}  // namespace mullion::detail
