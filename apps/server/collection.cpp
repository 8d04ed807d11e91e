#include "apps/server/collection.hpp"

#include <algorithm>

#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

constexpr std::size_t long_page_size = std::size_t{16} << 20;

std::size_t hash_of(const std::string& id) { return std::hash<std::string>()(id); }

}  // namespace

Collection::Collection(const Catalogue& catalogue, const LayerInfo& layer)
    : catalogue_(catalogue),
      layer_(layer),
      bounds_(catalogue.in_degrees(layer.extent)),
      selection_(catalogue.source().select({.layers = {layer.name}})),
      format_(geojson_format({{selection_->fields().begin(), selection_->fields().end()}})) {}

Page Collection::page(const std::optional<Window>& window, std::uint64_t offset, std::uint64_t limit) const {
  Page page;
  const auto has_room = [&] { return page.returned < limit && page.features.size() < long_page_size; };
  if (!window) {
    page.matched = layer_.count;
    selection_->visit_from(offset, [&](const Hit& hit) {
      add(page, hit);
      return has_room();
    });
    return page;
  }
  window->visit(*selection_, [&](const Hit& hit) {
    if (page.matched++ >= offset) add(page, hit);
    return has_room();
  });
  if (!has_room()) page.matched = window->count(*selection_);
  // The standard has every window match the features that are nowhere.
  const std::vector<std::uint64_t>& placeless = survey().placeless;
  for (std::uint64_t i = std::max(offset, page.matched) - page.matched; i < placeless.size() && has_room();
       ++i) {
    add_at(page, placeless[i]);
  }
  page.matched += placeless.size();
  return page;
}

std::string Collection::item(const std::string& id) const {
  Page page;
  const auto& ids = survey().ids;
  if (ids.empty()) {
    const std::int64_t position = parse_integer(id).value_or(-1);
    if (position >= 0 && std::to_string(position) == id) add_at(page, position);
  } else {
    const auto found = std::ranges::lower_bound(ids, std::pair(hash_of(id), std::uint64_t{0}));
    if (found != ids.end() && id_at(found->second) == id) add_at(page, found->second);
  }
  return page.features;
}

const Collection::Survey& Collection::survey() const {
  std::call_once(surveyed_, [this] {
    Survey found;
    bool are_positions = true;
    bool fit_in_paths = true;
    selection_->visit_from(0, [&](const Hit& hit) {
      const std::string id = plain_text(hit.id);  // In a URL the number 7 and the text "7" are the same.
      found.ids.emplace_back(hash_of(id), hit.position);
      are_positions &= hit.id == Value(static_cast<std::int64_t>(hit.position));
      fit_in_paths &= !id.empty() && id != "." && id != "..";
      if (hit.shape.points.empty()) found.placeless.push_back(hit.position);
      return true;
    });
    std::ranges::sort(found.ids);
    const auto is_repeated = [](const auto& a, const auto& b) { return a.first == b.first; };
    if (are_positions || !fit_in_paths ||
        std::ranges::adjacent_find(found.ids, is_repeated) != found.ids.end()) {
      found.ids = decltype(found.ids)();
    }
    survey_ = std::move(found);
    is_ready_ = true;
  });
  return survey_;
}

std::string Collection::id_at(std::uint64_t position) const {
  std::string id;
  selection_->visit_from(position, [&](const Hit& hit) {
    id = plain_text(hit.id);
    return false;
  });
  return id;
}

void Collection::add(Page& page, Hit hit) const {
  if (survey().ids.empty()) hit.id = static_cast<std::int64_t>(hit.position);
  catalogue_.append(page.features, *format_, hit, true);
  if (page.returned++ == 0) page.features.erase(0, format_->separator().size());
}

void Collection::add_at(Page& page, std::uint64_t position) const {
  selection_->visit_from(position, [&](const Hit& hit) {
    add(page, hit);
    return false;
  });
}

}  // namespace mullion::server
