#include "apps/server/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/geometry/ring.hpp"
#include "engine/polygon/prepared_polygon.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/map_source.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

constexpr Box globe{{-180, -90}, {180, 90}};

/// Four numbers, or six of which the heights are passed over.
Box parse_box(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ','))
    numbers.push_back(parse_real(trimmed(part)).value_or(infinity));
  if ((numbers.size() != 4 && numbers.size() != 6) || std::ranges::count(numbers, infinity) > 0) {
    throw Refusal(400, fmt::format("bbox={}: expected the numbers XMIN,YMIN,XMAX,YMAX", text));
  }
  const std::size_t upper = numbers.size() / 2;
  return {{numbers[0], numbers[1]}, {numbers[upper], numbers[upper + 1]}};
}

}  // namespace

Catalogue::Catalogue(std::unique_ptr<Source> source, const Settings& settings, Reporter& reporter)
    : source_(std::move(source)), options_(settings.query) {
  if (source_->kind() == SourceKind::map) {
    // No request then pays for the filter, or can name what it leaves out.
    source_ = narrowed_map(*source_, options_);
    options_ = {};
  }
  whole_ = source_->select(options_);
  info_ = source_->info(options_);
  for (const LayerInfo& layer : info_.layers) total_ += layer.count;

  const Crs crs = source_->crs();
  is_geographic_ = crs.geographic;
  if (source_->kind() != SourceKind::map) return;
  is_on_earth_ = detail::is_on_earth(crs, info_.extent);
  if (!is_on_earth_) {
    reporter.warn(
        "the source has no CRS that places it on earth, so there are no collections or vector tiles");
  } else if (reprojector_to_wgs84(crs, info_.extent)) {
    to_degrees_ = std::make_unique<ShapeConverter>(crs, wgs84());
    from_degrees_ = std::make_unique<WindowConverter>(wgs84(), crs, info_.extent);
  }
}

QueryOptions Catalogue::options_for(const Target& target) const {
  QueryOptions options = options_;
  std::vector<std::string> layers = target.all("layer");
  for (std::string& name : layers) {
    const auto is_it = [&](const LayerInfo& layer) {
      return name == layer.name || (!name.empty() && name == layer.layer_name);
    };
    const auto found = std::ranges::find_if(info_.layers, is_it);
    if (found == info_.layers.end())
      throw Refusal(400, fmt::format("layer={}: there is no such layer", name));
  }
  if (!layers.empty()) options.layers = std::move(layers);
  for (const auto& [name, own] : {std::pair("where", &options.where), {"net", &options.net}}) {
    const std::optional<std::string> value = target.text(name);
    if (value && !own->empty())
      throw Refusal(400, fmt::format("{0}: the server was started with --{0}", name));
    *own = value.value_or(*own);
  }
  return options;
}

std::shared_ptr<const Selection> Catalogue::select(const QueryOptions& options) const {
  const std::string key = key_of(options);
  if (key == key_of(options_)) return whole_;
  return selections_.get(key, [&] { return source_->select(options); });
}

Box Catalogue::in_degrees(const Box& box) const {
  if (is_empty(box)) return globe;
  if (!to_degrees_)
    return contains(globe, box) ? box
                                : Box{{-180, std::max(box.min.y, -90.0)}, {180, std::min(box.max.y, 90.0)}};
  std::vector<Point> samples = samples_of(box, 32);
  if (!try_to_apply(to_degrees_->reprojector(), samples)) return globe;
  const Box found = bounds(samples);
  return found.max.x - found.min.x > 180 ? globe : found;  // It may hold a pole.
}

Window Catalogue::window_for(const Target& target, bool is_in_degrees) const {
  const std::optional<std::string> text = target.text("bbox");
  if (!text) throw Refusal(400, "give a window as bbox=XMIN,YMIN,XMAX,YMAX");
  if (is_in_degrees && !is_on_earth_) throw Refusal(400, "the source has no longitudes and latitudes");
  Box box = parse_box(*text);
  const auto refuse = [&](std::string_view cause) {
    throw Refusal(400, fmt::format("bbox={}: {}", *text, cause));
  };
  if (box.min.y > box.max.y) refuse("YMIN is above YMAX");
  if (box.min.x > box.max.x && !is_in_degrees && !is_geographic_) refuse("XMIN is above XMAX");
  if (!is_in_degrees) return {box};
  if (box.min.y < -90 || box.max.y > 90) refuse("latitudes run from -90 to 90, and longitude comes first");
  return from_degrees_ ? (*from_degrees_)({box}) : Window{box};
}

bool Catalogue::is_small(const Window& window) const {
  constexpr double few_hits = 500;
  const Box box = window.polygon ? window.polygon->bounds() : window.box;
  const Box part = intersection(box, info_.extent);
  const double share = box.min.x > box.max.x ? 1 : is_empty(part) ? 0 : area(part) / area(info_.extent);
  return share * static_cast<double>(total_) < few_hits;
}

void Catalogue::append(std::string& out, const TextFormat& format, Hit hit, bool in_degrees) const {
  Shape room;
  if (in_degrees && to_degrees_) hit.shape = to_degrees_->convert(hit.shape, room);
  format.append(out, hit, {});
}

std::string key_of(const QueryOptions& options) {
  std::string key = options.where + '\0' + options.net + '\0' + (options.clip ? "clip" : "");
  for (const std::string& layer : options.layers) key += '\0' + layer;
  return key;
}

}  // namespace mullion::server
