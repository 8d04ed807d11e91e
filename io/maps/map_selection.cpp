#include "io/maps/map_selection.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <mutex>
#include <set>

#include "engine/clip/clip.hpp"
#include "engine/features/feature_nearest.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/table_search.hpp"
#include "io/source/fields.hpp"
#include "io/source/polygon_clip.hpp"

namespace mullion::detail {
namespace {

void clip_to_window(const ShapeView& shape, const Box& window, Shape& out) {
  out.clear();
  Shape side;
  for (const Box& part : WindowParts(window)) {
    clip(shape, part, side);
    join_sides(out, side);
  }
}

void clip_to_window(const ShapeView& shape, const PreparedPolygon& window, Shape& out) {
  clip_to_polygon(shape, window, out);
}

/// The search for the nearest has no window to cut to.
struct NoWindow {};

ShapeView segment_of(const ShapeView& shape, std::uint32_t vertex) {
  static constexpr std::array<ShapeNode, 1> line = {{{NodeType::line, 2}}};
  return {line, shape.points.subspan(vertex, 2), shape.z.empty() ? shape.z : shape.z.subspan(vertex, 2)};
}

class MapSelection : public Selection {
 public:
  MapSelection(TableFilter filter, std::vector<Table> tables, Crs crs, const QueryOptions& options)
      : filter_(std::move(filter)),
        tables_(std::move(tables)),
        crs_(std::move(crs)),
        fields_(filter_.fields()),
        by_segment_(options.segments),
        clips_(options.clip) {
    std::set<std::string_view> files;
    for (const Table& table : tables_) {
      searches_.emplace_back(table, options.match, by_segment_);
      first_positions_.push_back(first_positions_.back() + table.count());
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

  void visit(const Box& window, const HitSink& sink) const override { visit_tables(window, sink); }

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

  void visit_polygon(const PreparedPolygon& window, const HitSink& sink) const override {
    visit_tables(window, sink);
  }

  [[nodiscard]] std::uint64_t count_in_polygon(const PreparedPolygon& window) const override {
    if (!filter_.keeps_all_features() || clips_) return Selection::count_in_polygon(window);
    std::uint64_t total = 0;
    for (const TableSearch& search : searches_) total += search.find(window).size();
    return total;
  }

  void visit_nearest(const Point& point, const Nearness& nearness, const NearSink& sink) const override {
    NearestFeatures query{point, nearness.k, nearness.max_distance, by_segment_, globe(), {}};
    std::vector<std::pair<NearPlace, std::size_t>> found;
    std::vector<Property> row;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      query.keeps = [&](std::uint32_t feature) {
        if (tables_[i].repeats.has(feature)) return false;
        if (filter_.keeps_all_features()) return true;
        tables_[i].read_row(feature, row);
        return filter_.keeps(filter_.tables()[i], row);
      };
      for (const NearPlace& place : find_nearest(searches_[i].features(), extent_, query))
        found.emplace_back(place, i);
      if (i > 0) {
        std::stable_sort(found.begin(), found.end(),
                         [](auto& a, auto& b) { return a.first.distance < b.first.distance; });
      }
      if (found.size() < query.k) continue;
      found.resize(query.k);
      query.max_distance = found.back().first.distance;
    }
    for (const auto& near : found) {
      const auto with_distance = [&](const Hit& hit) { return sink(hit, near.first.distance); };
      if (!emit(near.second, {&near.first.id, 1}, NoWindow(), with_distance)) return;
    }
  }

  void visit_from(std::uint64_t position, const HitSink& sink) const override {
    std::vector<Property> properties;
    Hit hit;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      for (; position < first_positions_[i + 1]; ++position) {
        const std::uint32_t feature =
            tables_[i].repeats.feature_at(static_cast<std::uint32_t>(position - first_positions_[i]));
        if (load(i, feature, properties, hit) && !sink(hit)) return;
      }
    }
  }

  template <class AnyWindow>
  void add_positions(const AnyWindow& window, std::vector<std::uint64_t>& positions) const {
    if (!filter_.keeps_all_features() || clips_) {
      return visit_tables(window, [&](const Hit& hit) {
        positions.push_back(hit.position);
        return true;
      });
    }
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      for (const SegmentPlace& place : searches_[i].find(window))
        positions.push_back(first_positions_[i] + place.feature);
    }
  }

 private:
  template <class AnyWindow>
  void visit_tables(const AnyWindow& window, const HitSink& sink) const {
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      if (!emit(i, searches_[i].find(window), window, sink)) return;
    }
  }

  [[nodiscard]] std::optional<Ellipsoid> globe() const {
    if (!crs_.geographic) return std::nullopt;
    if (!is_empty(extent_) && !contains(Box{{-720, -91}, {720, 91}}, extent_))
      throw InputError("the source's CRS is geographic, but its coordinates can't be longitude and latitude");
    std::call_once(has_ellipsoid_, [this] { ellipsoid_ = ellipsoid_of(crs_); });
    return ellipsoid_;
  }

  /// Fills `hit` with the whole feature, unless --where drops it.
  bool load(std::size_t i, std::uint32_t feature, std::vector<Property>& properties, Hit& hit) const {
    const Table& table = tables_[i];
    hit.id = table.read_row(feature, properties);
    if (!filter_.keeps(filter_.tables()[i], properties)) return false;
    filter_.project(filter_.tables()[i], properties);
    if (by_segment_) properties.push_back({static_cast<std::uint32_t>(fields_.size() - 1), {}});
    hit.properties = properties;
    hit.shape = table.shapes.at(feature);
    hit.position = first_positions_[i] + table.repeats.position_of(feature);
    if (names_files_) hit.file = table.file_of(feature);
    if (names_layers_) hit.layer = table.layer;
    return true;
  }

  /// Applies --clip, and returns whether anything is left.
  template <class AnyWindow>
  bool cut(ShapeView& shape, const AnyWindow& window, Shape& room) const {
    if (!clips_) return true;
    if (!is_finite(shape.points)) throw_damaged("a coordinate isn't finite");
    clip_to_window(shape, window, room);
    shape = room.view();
    return !room.nodes.empty();
  }

  static bool cut(ShapeView& /*shape*/, NoWindow /*window*/, Shape& /*room*/) { return true; }

  /// Returns false if the sink did.
  template <class AnyWindow>
  bool emit(std::size_t i, std::span<const SegmentPlace> places, const AnyWindow& window,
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
      if (cut(hit.shape, window, clipped) && !sink(hit)) return false;
    }
    return true;
  }

  TableFilter filter_;
  std::vector<Table> tables_;
  Crs crs_;
  std::deque<TableSearch> searches_;
  std::vector<std::uint64_t> first_positions_ = {0};  ///< Of each table, and the end.
  std::vector<Field> fields_;
  Box extent_ = empty_box;
  FieldType id_type_ = FieldType::integer;
  bool names_files_ = false;
  bool names_layers_ = false;
  bool by_segment_;
  bool clips_;
  mutable std::once_flag has_ellipsoid_;
  mutable Ellipsoid ellipsoid_;
};

}  // namespace

std::unique_ptr<Selection> select_in_map(TableFilter filter, std::vector<Table> tables, Crs crs,
                                         const QueryOptions& options) {
  return std::make_unique<MapSelection>(std::move(filter), std::move(tables), std::move(crs), options);
}

void find_positions(const Selection& selection, const Window& window, std::vector<std::uint64_t>& positions) {
  const auto& map = dynamic_cast<const MapSelection&>(selection);
  positions.clear();
  if (window.polygon) return map.add_positions(*window.polygon, positions);
  if (window.box != empty_box) map.add_positions(window.box, positions);
}

}  // namespace mullion::detail
