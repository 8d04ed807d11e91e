#include "engine/clip/clip.hpp"
#include "engine/tiles/mercator.hpp"
#include "io/maps/value_coding.hpp"
#include "io/output/text_format.hpp"
#include "io/tiles/tile_encoder.hpp"

namespace mullion::detail {
namespace {

/// A record is the layer, the id, and each property's field and value.
class GeoJsonEncoder : public TileEncoder {
 public:
  GeoJsonEncoder(const TileSchema& schema, const TileGrid& grid)
      : format_(geojson_format(schema.hits)), grid_(grid) {}

  void append_record(const Hit& hit, std::string& out) const override {
    std::vector<std::byte> record;
    put_value(record, hit.layer);
    put_value(record, hit.id);
    for (const auto& [field, value] : hit.properties) {
      put_varint(record, field);
      put_value(record, value);
    }
    out.append(reinterpret_cast<const char*>(record.data()), record.size());
  }

  std::vector<TileHit> encode(const TileId& tile, const TileFeatures& features, std::span<const TileHit> hits,
                              std::string& out) const override {
    const Box window = to_degrees(grid_.buffered(tile));
    std::vector<TileHit> shown;
    std::vector<Property> properties;
    Shape clipped;
    out.clear();
    for (const TileHit& copy : hits) {
      const double east = 360.0 * copy.turns;
      clip(features.shape(copy.feature), turned(window, east), clipped);
      if (clipped.nodes.empty()) continue;
      for (Point& p : clipped.points) p.x -= east;
      Hit hit = read_record(features.record(copy.feature), properties);
      hit.shape = clipped.view();
      format_->append(out, hit, {});
      shown.push_back(copy);
    }
    if (!shown.empty()) out.replace(0, format_->separator().size(), format_->opening()) += format_->closing();
    return shown;
  }

 private:
  static Hit read_record(std::string_view record, std::vector<Property>& properties) {
    ValueReader reader(std::as_bytes(std::span(record)));
    Hit hit;
    hit.layer = reader.value_as<std::string_view>();
    hit.id = reader.value();
    properties.clear();
    while (!reader.done())
      properties.push_back({static_cast<std::uint32_t>(reader.varint()), reader.value()});
    hit.properties = properties;
    return hit;
  }

  std::unique_ptr<TextFormat> format_;
  TileGrid grid_;
};

}  // namespace

std::unique_ptr<TileEncoder> geojson_encoder(const TileSchema& schema, const TileGrid& grid) {
  return std::make_unique<GeoJsonEncoder>(schema, grid);
}

}  // namespace mullion::detail
