#include "io/maps/map_selection.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <set>

#include "engine/clip/clip.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/maps/table_search.hpp"

namespace mullion::detail {
namespace {

/// Makes one geometry of what a window leaves on either side of the antimeridian.
void join_sides(Shape& west, const Shape& east) {
  if (west.nodes.empty() || east.nodes.empty()) {
    if (west.nodes.empty()) west = east;
    return;
  }
  const NodeType west_type = multi_type(west.nodes.front().type);
  const NodeType type = west_type == multi_type(east.nodes.front().type) ? west_type : NodeType::collection;
  std::vector<ShapeNode> nodes = {{type, 0}};
  for (const Shape* side : {&std::as_const(west), &east}) {
    const bool is_unpacked = side->nodes.front().type == type;
    nodes.front().size += is_unpacked ? side->nodes.front().size : 1;
    nodes.insert(nodes.end(), side->nodes.begin() + (is_unpacked ? 1 : 0), side->nodes.end());
  }
  west.nodes = std::move(nodes);
  west.points.insert(west.points.end(), east.points.begin(), east.points.end());
  west.z.insert(west.z.end(), east.z.begin(), east.z.end());
}

void clip_to_window(const ShapeView& shape, const Box& window, Shape& out) {
  if (!is_finite(shape.points)) {
    throw_damaged("a coordinate isn't finite");
  }
  out.clear();
  Shape side;
  for (const Box& part : WindowParts(window)) {
    clip(shape, part, side);
    join_sides(out, side);
  }
}

ShapeView segment_of(const ShapeView& shape, std::uint32_t vertex) {
  static constexpr std::array<ShapeNode, 1> line = {{{NodeType::line, 2}}};
  return {line, shape.points.subspan(vertex, 2), shape.z.empty() ? shape.z : shape.z.subspan(vertex, 2)};
}

class MapSelection : public Selection {
 public:
  MapSelection(TableFilter filter, std::vector<Table> tables, const QueryOptions& options)
      : filter_(std::move(filter)),
        tables_(std::move(tables)),
        fields_(filter_.fields()),
        by_segment_(options.segments),
        clips_(options.clip) {
    std::set<std::string_view> files;
    for (const Table& table : tables_) {
      searches_.emplace_back(table, options.match, by_segment_);
      extent_ = united(extent_, table.extent);
      id_type_ = common_type(id_type_, table.id_type);
      names_layers_ |= table.layer != tables_.front().layer;
      for (const Origin& origin : table.origins) files.insert(origin.file);
    }
    names_files_ = files.size() > 1;
    if (by_segment_) {
      vacate_name(fields_, "segment");
      fields_.push_back({"segment", FieldType::integer});
    }
  }

  [[nodiscard]] std::span<const Field> fields() const override { return fields_; }
  [[nodiscard]] std::optional<FieldType> id_type() const override { return id_type_; }
  [[nodiscard]] bool names_layers() const override { return names_layers_; }
  [[nodiscard]] Box extent() const override { return extent_; }

  [[nodiscard]] std::uint64_t count(const Box& window) const override {
    std::uint64_t total = 0;
    if (filter_.keeps_all_features() && !clips_) {
      for (const TableSearch& search : searches_) total += search.count(window);
    } else {
      visit(window, [&](const Hit&) {
        ++total;
        return true;
      });
    }
    return total;
  }

  void visit(const Box& window, const HitSink& sink) const override {
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      if (!emit(i, searches_[i].find(window), window, sink)) return;
    }
  }

  [[nodiscard]] std::vector<HitRun> split(const Box& window) const override {
    constexpr std::size_t run_size = 1024;
    std::vector<HitRun> runs;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      const auto places = std::make_shared<const std::vector<SegmentPlace>>(searches_[i].find(window));
      for (std::size_t first = 0; first < places->size(); first += run_size) {
        runs.emplace_back([=, this](const HitSink& sink) {
          emit(i, std::span(*places).subspan(first, std::min(run_size, places->size() - first)), window,
               sink);
        });
      }
    }
    return runs;
  }

 private:
  /// Fills `hit` with the whole feature, unless --where drops it.
  bool load(std::size_t i, std::uint32_t feature, std::vector<Property>& properties, Hit& hit) const {
    const Table& table = tables_[i];
    hit.id = table.read_row(feature, properties);
    if (!filter_.keeps(filter_.tables()[i], properties)) return false;
    filter_.project(filter_.tables()[i], properties);
    if (by_segment_) properties.push_back({static_cast<std::uint32_t>(fields_.size() - 1), {}});
    hit.properties = properties;
    hit.shape = table.shapes.at(feature);
    if (names_files_) hit.file = table.file_of(feature);
    if (names_layers_) hit.layer = table.layer;
    return true;
  }

  /// Returns false if the sink did.
  bool emit(std::size_t i, std::span<const SegmentPlace> places, const Box& window,
            const HitSink& sink) const {
    std::vector<Property> properties;
    Shape clipped;
    Hit whole;
    bool is_kept = false;
    SegmentNumbers numbers({});
    for (std::size_t at = 0; at < places.size(); ++at) {
      const auto [feature, vertex] = places[at];
      if (at == 0 || feature != places[at - 1].feature) {
        is_kept = load(i, feature, properties, whole);
        numbers = SegmentNumbers(whole.shape);
      }
      if (!is_kept) continue;
      Hit hit = whole;
      if (by_segment_) {
        properties.back().value = std::int64_t{numbers.of(vertex)};
        hit.shape = segment_of(whole.shape, vertex);
      }
      if (clips_) {
        clip_to_window(hit.shape, window, clipped);
        if (clipped.nodes.empty()) continue;
        hit.shape = clipped.view();
      }
      if (!sink(hit)) return false;
    }
    return true;
  }

  TableFilter filter_;
  std::vector<Table> tables_;
  std::deque<TableSearch> searches_;
  std::vector<Field> fields_;
  Box extent_ = empty_box;
  FieldType id_type_ = FieldType::integer;
  bool names_files_ = false;
  bool names_layers_ = false;
  bool by_segment_;
  bool clips_;
};

}  // namespace

std::unique_ptr<Selection> select_in_map(TableFilter filter, std::vector<Table> tables,
                                         const QueryOptions& options) {
  return std::make_unique<MapSelection>(std::move(filter), std::move(tables), options);
}

}  // namespace mullion::detail
