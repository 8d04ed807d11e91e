#include "mullion/dataset.hpp"

#include <fmt/core.h>

#include <mutex>

#include "io/library/open.hpp"
#include "io/output/sum.hpp"
#include "io/output/text_format.hpp"
#include "io/source/fields.hpp"
#include "io/source/filter.hpp"
#include "io/text/shape_text.hpp"
#include "io/windows/polygon_file.hpp"
#include "io/windows/window_converter.hpp"

namespace mullion {
namespace detail {
namespace {

class WarningCallback : public Reporter {
 public:
  explicit WarningCallback(std::function<void(std::string_view)> callback) : callback_(std::move(callback)) {}

  void warn(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    if (callback_) return callback_(message);
    fmt::print(stderr, "mullion: warning: {}\n", message);
  }

 private:
  std::mutex mutex_;
  std::function<void(std::string_view)> callback_;
};

struct Owning {
  Attribute operator()(std::string_view text) const { return std::string(text); }
  Attribute operator()(JsonText json) const { return std::string(json.text); }
  Attribute operator()(auto plain) const { return plain; }
};

}  // namespace

struct DatasetState {
  std::vector<std::string> paths;
  std::unique_ptr<Reporter> reporter;
  std::unique_ptr<Source> source;
};

struct QueryState {
  std::shared_ptr<const DatasetState> dataset;
  std::unique_ptr<Selection> selection;
  std::unique_ptr<TextFormat> geojson;
  bool is_geographic;
  std::unique_ptr<const WindowConverter> converter;

  [[nodiscard]] Window converted(const Window& window) const {
    return converter ? (*converter)(window) : window;
  }

  [[nodiscard]] Window window_of(const PolygonWindow& polygon) const {
    return converted({polygon.bounds(), PreparedPolygon::of(polygon)});
  }

  [[nodiscard]] Window window_of(const Box& box) const {
    if (box == empty_box) return {};  // The extent of nothing.
    if (!is_finite(box.min) || !is_finite(box.max)) throw UsageError("the window isn't finite");
    const bool may_wrap = converter ? converter->takes_degrees() : is_geographic;
    if (box.min.y > box.max.y || (box.min.x > box.max.x && !may_wrap))
      throw UsageError("the window's minimum is greater than its maximum");
    return converted({box});
  }

  [[nodiscard]] std::uint64_t count(const Window& window) const {
    return naming_damage(dataset->paths, [&] { return window.count(*selection); });
  }

  void visit(const Window& window, const HitSink& sink) const {
    naming_damage(dataset->paths, [&] { window.visit(*selection, sink); });
  }

  [[nodiscard]] double sum(const Window& window, std::string_view name) const {
    const std::uint32_t field = find_field(selection->fields(), name, "Query::sum");
    const Value total = naming_damage(dataset->paths, [&] { return sum_of(*selection, window, field); });
    return static_cast<double>(number_of(total).value_or(0));
  }
};

}  // namespace detail

Dataset::Dataset(const std::vector<std::string>& paths, const DatasetOptions& options) {
  detail::OpenOptions reading;
  reading.encoding = options.encoding;
  reading.lef_files = options.lef_files;
  reading.layer_map = options.layer_map;
  auto reporter = std::make_unique<detail::WarningCallback>(options.on_warning);
  auto source = detail::naming_damage(paths, [&] { return detail::open_source(paths, reading, *reporter); });
  state_ = std::make_shared<detail::DatasetState>(
      detail::DatasetState{paths, std::move(reporter), std::move(source)});
}

std::vector<std::string> Dataset::layers(const QueryOptions& options) const {
  const detail::SourceInfo info =
      detail::naming_damage(state_->paths, [&] { return state_->source->info(options); });
  std::vector<std::string> names;
  names.reserve(info.layers.size());
  for (const detail::LayerInfo& layer : info.layers) names.push_back(layer.name);
  return names;
}

std::string Dataset::crs() const {
  const detail::Crs crs = state_->source->crs();
  return crs.code.empty() ? crs.wkt : crs.code;
}

void Dataset::save(const std::string& path, const QueryOptions& options) const {
  detail::naming_damage(state_->paths, [&] { detail::save_source(*state_->source, options, path); });
}

Attribute Feature::id() const { return std::visit(detail::Owning(), hit_.id); }

Attribute Feature::property(std::string_view name) const {
  const std::uint32_t wanted = detail::find_field(query_.selection->fields(), name, "Feature::property");
  detail::Value found;
  for (const auto& [field, value] : hit_.properties) {
    if (field == wanted) found = value;
  }
  return std::visit(detail::Owning(), found);
}

std::span<const Point> Feature::points() const { return hit_.shape.points; }

std::string Feature::wkt() const {
  std::string text;
  detail::append_wkt(text, hit_.shape);
  return text;
}

std::string Feature::geojson() const {
  std::string line;
  query_.geojson->append(line, hit_, {});
  line.pop_back();
  return line;
}

Query::Query(const Dataset& dataset, const QueryOptions& options) {
  const detail::Source& source = *dataset.state_->source;
  auto selection = detail::naming_damage(dataset.state_->paths, [&] { return source.select(options); });
  auto geojson = detail::geojson_sequence_format({{selection->fields().begin(), selection->fields().end()}});
  auto converter = detail::window_converter(options.bbox_crs, {}, source.crs(), selection->extent());
  state_ = std::make_shared<detail::QueryState>(
      detail::QueryState{dataset.state_, std::move(selection), std::move(geojson), source.crs().geographic,
                         std::move(converter)});
}

std::vector<std::string> Query::fields() const {
  std::vector<std::string> names;
  for (const detail::Field& field : state_->selection->fields()) names.push_back(field.name);
  return names;
}

Box Query::extent() const { return state_->selection->extent(); }

std::uint64_t Query::count(const Box& window) const { return state_->count(state_->window_of(window)); }

std::uint64_t Query::count(const PolygonWindow& window) const {
  return state_->count(state_->window_of(window));
}

void Query::visit(const Box& window, const std::function<bool(const Feature&)>& visitor) const {
  state_->visit(state_->window_of(window), [&](const detail::Hit& hit) { return visitor({*state_, hit}); });
}

void Query::visit(const PolygonWindow& window, const std::function<bool(const Feature&)>& visitor) const {
  state_->visit(state_->window_of(window), [&](const detail::Hit& hit) { return visitor({*state_, hit}); });
}

double Query::sum(const Box& window, std::string_view field) const {
  return state_->sum(state_->window_of(window), field);
}

double Query::sum(const PolygonWindow& window, std::string_view field) const {
  return state_->sum(state_->window_of(window), field);
}

void Query::nearest(const Point& point, std::uint64_t k,
                    const std::function<bool(const Feature&, double)>& visitor, double max_distance) const {
  if (!detail::is_finite(point)) throw UsageError("the point isn't finite");
  if (state_->is_geographic && std::abs(point.y) > 90) throw UsageError("the point's latitude is beyond 90");
  if (!(max_distance >= 0)) throw UsageError("the maximum distance is negative or NaN");
  if (k == 0) return;
  detail::naming_damage(state_->dataset->paths, [&] {
    state_->selection->visit_nearest(point, {k, max_distance}, [&](const detail::Hit& hit, double distance) {
      return visitor({*state_, hit}, distance);
    });
  });
}

PolygonWindow read_polygon(const std::string& text_or_path) {
  detail::WarningCallback reporter({});
  return detail::PreparedPolygon::published(detail::read_polygon_input(text_or_path, reporter).polygon);
}

}  // namespace mullion
