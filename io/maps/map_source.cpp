#include "io/maps/map_source.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <mutex>

#include "io/files/digest.hpp"
#include "io/maps/map_selection.hpp"
#include "io/maps/saved_map.hpp"
#include "io/maps/table_builder.hpp"

namespace mullion::detail {
namespace {

/// Building the feature trees costs about as much as scanning for this many windows.
constexpr std::uint64_t most_scanned_windows = 2;

/// Building the segment trees pays once there is a window for about this many segments.
constexpr std::uint64_t segments_per_window = 128;

void add_trees(Table& table, bool for_features, bool for_segments) {
  if (for_features && !table.trees) table.trees = FeatureIndex::build(table.shapes);
  if (for_segments && !table.segment_trees) table.segment_trees = FeatureSegments::build(table.shapes);
}

Table without_repeats(const Table& table) {
  TableBuilder builder(table.layer);
  builder.add_from(table, [](std::vector<Property>&) { return true; });
  return std::move(builder).finish(table.fields);
}

ShardMark narrowed_mark(ShardMark mark, const QueryOptions& options) {
  if (options.layers.empty() && options.where.empty() && !options.fields) return mark;
  Digest digest;
  digest.add(mark.build);
  digest.add(options.layers.size());
  for (const std::string& layer : options.layers) digest.add(layer);
  digest.add(options.where);
  digest.add(options.fields ? "only" : "all");
  for (const std::string& field : options.fields.value_or(std::vector<std::string>())) digest.add(field);
  mark.build = digest.value();
  return mark;
}

class MapSource : public Source {
 public:
  explicit MapSource(Map map) : map_(std::move(map)) {}

  [[nodiscard]] SourceKind kind() const override { return SourceKind::map; }
  [[nodiscard]] Crs crs() const override { return map_.crs; }

  [[nodiscard]] SourceInfo info(const QueryOptions& options) const override {
    SourceInfo info;
    info.format = map_.format;
    for (const Table& table : subset(options).tables) {
      auto layer = std::find_if(info.layers.begin(), info.layers.end(),
                                [&](const LayerInfo& known) { return known.name == table.layer; });
      if (layer == info.layers.end()) layer = info.layers.insert(layer, {table.layer});
      layer->count += table.count();
      layer->segments = layer->segments.value_or(0) + table.segments;
      layer->extent = united(layer->extent, table.extent);
      unite_fields(layer->fields, table.fields);
      info.extent = united(info.extent, table.extent);
    }
    return info;
  }

  [[nodiscard]] std::vector<Field> fields(const std::vector<std::string>& layers) const override {
    QueryOptions options;
    options.layers = layers;
    return TableFilter(map_, options).fields();
  }

  [[nodiscard]] std::unique_ptr<Selection> select(const QueryOptions& options) const override {
    const std::lock_guard lock(mutex_);
    TableFilter filter(map_, options);
    const bool is_batch = options.expected_windows > most_scanned_windows;
    std::vector<Table> tables;
    for (const std::size_t i : filter.tables()) {
      Table& table = map_.tables[i];
      const bool for_segments =
          is_batch && options.segments && options.expected_windows >= table.segments / segments_per_window;
      // While it holds the lock, this thread mustn't pick up another task that wants it.
      if (is_batch) tbb::this_task_arena::isolate([&] { add_trees(table, true, for_segments); });
      tables.push_back(table);
    }
    return select_in_map(std::move(filter), std::move(tables), map_.crs, options);
  }

  void save(const QueryOptions& options, SavedWriter& out) const override {
    Map map = subset(options);
    for (Table& table : map.tables) {
      if (table.repeats.size() > 0) table = without_repeats(table);
      if (!options.segments) table.segment_trees.reset();
      add_trees(table, true, options.segments);
    }
    if (map_.shard) map.shard = narrowed_mark(*map_.shard, options);
    save_map(map, out);
  }

  void verify() const override {
    for (const Table& table : subset({}).tables) verify_table(table);
  }

  [[nodiscard]] Map subset(const QueryOptions& options) const {
    const std::lock_guard lock(mutex_);
    const TableFilter filter(map_, options);
    Map part{map_.format, map_.crs, {}};
    for (const std::size_t table : filter.tables()) part.tables.push_back(filter.subset(table));
    return part;
  }

 private:
  mutable std::mutex mutex_;  ///< Guards the tables' trees, which is all that ever changes.
  mutable Map map_;
};

}  // namespace

std::unique_ptr<Source> map_source(Map map) { return std::make_unique<MapSource>(std::move(map)); }

std::unique_ptr<Source> narrowed_map(const Source& source, const QueryOptions& options) {
  return map_source(dynamic_cast<const MapSource&>(source).subset(options));
}

std::vector<Table> tables_of(const Source& source, const QueryOptions& options) {
  return dynamic_cast<const MapSource&>(source).subset(options).tables;
}

}  // namespace mullion::detail
