// A map in memory. Its bulk is in blobs, which are the sections of a saved index as they stand.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/features/feature_segments.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

/// Each feature's id and properties, as one row of bytes. A hit then costs one cache miss or one page, and
/// features with different keys cost nothing for those they lack.
struct Rows {
  Blob starts;  ///< An offset for each row, and one for the end.
  Blob bytes;

  [[nodiscard]] std::span<const std::byte> at(std::uint32_t feature) const {
    const auto ends = checked_range(starts.view().as<std::uint64_t>(), feature, std::uint64_t{feature} + 2);
    return checked_range(bytes.bytes(), ends[0], ends[1]);
  }
};

/// The file that features come from, up to the first one of the next origin.
struct Origin {
  std::string file;
  std::uint32_t first = 0;
};

/// The features of a table that are passed over, since an earlier table has them too.
class Repeats {
 public:
  Repeats() = default;
  /// In ascending order.
  explicit Repeats(std::vector<std::uint32_t> features)
      : blob_(std::move(features)), features_(blob_.view().as<std::uint32_t>()) {}

  [[nodiscard]] std::size_t size() const { return features_.size(); }
  [[nodiscard]] bool has(std::uint32_t feature) const;

  /// Between a feature and its position among those that aren't repeats.
  [[nodiscard]] std::uint32_t position_of(std::uint32_t feature) const;
  [[nodiscard]] std::uint32_t feature_at(std::uint32_t position) const;

 private:
  Blob blob_;
  std::span<const std::uint32_t> features_;
};

/// Features with one list of fields, in source order. A layer is the tables of one name.
struct Table {
  std::string layer;
  std::string alias;  ///< Another name that selects it, if any.
  std::vector<Field> fields;
  FieldType id_type = FieldType::integer;
  std::vector<Origin> origins;
  Box extent = empty_box;
  std::uint64_t segments = 0;
  bool has_negative_ids = false;
  /// Whether it is of a file of one layer without NAME=FILE, and so forms a layer with others like it.
  /// Unset until the files are put together, and in a saved index that doesn't say.
  std::optional<bool> joins_others;
  /// Stands for the content, if that is in a saved index.
  std::optional<std::uint64_t> checksum;

  FeatureShapes shapes;
  Rows rows;
  std::optional<FeatureTrees> trees;
  std::optional<FeatureSegmentTrees> segment_trees;
  Repeats repeats;

  /// Without the repeats.
  [[nodiscard]] std::uint64_t count() const { return shapes.size() - repeats.size(); }

  [[nodiscard]] std::uint32_t end_of_origin(std::size_t i) const {
    return i + 1 < origins.size() ? origins[i + 1].first : shapes.size();
  }

  [[nodiscard]] bool is_named(std::string_view name) const {
    return name == layer || (!name.empty() && name == alias);
  }

  [[nodiscard]] const std::string& file_of(std::uint32_t feature) const;

  /// Replaces `properties` with the feature's, and returns its id.
  Value read_row(std::uint32_t feature, std::vector<Property>& properties) const;
};

struct ShardMark {
  std::uint32_t index;
  std::uint32_t count;
  std::uint64_t build;  ///< The same in all shards of one source and one set of options.
};

struct Map {
  std::string format;
  Crs crs;
  std::vector<Table> tables;
  std::optional<ShardMark> shard = {};
};

/// The type of a field that holds values of both types.
FieldType common_type(FieldType a, FieldType b);

/// Adds the fields that `all` lacks, widens the types of the others, and returns the position of each.
std::vector<std::uint32_t> unite_fields(std::vector<Field>& all, std::span<const Field> more);

}  // namespace mullion::detail
