#include <algorithm>
#include <cstring>
#include <map>

#include "io/tiles/mvt_layer.hpp"
#include "io/tiles/tile_encoder.hpp"

namespace mullion::detail {
namespace {

/// A record is a head, then for each property a head and the layer's `values` field that holds it.
struct RecordHead {
  std::uint64_t id;
  std::uint32_t has_id;
  std::uint32_t layer;
};

struct PropertyHead {
  std::uint32_t key;
  std::uint32_t hash;
  std::uint32_t size;
};

template <class Head>
void put(std::string& out, const Head& head) {
  out.append(reinterpret_cast<const char*>(&head), sizeof head);
}

template <class Head>
Head take(std::string_view& record) {
  Head head;
  std::memcpy(&head, record.data(), sizeof head);
  record.remove_prefix(sizeof head);
  return head;
}

void append_property(std::string& out, std::uint32_t key, const Value& value) {
  if (std::holds_alternative<std::monostate>(value)) return;  // A vector tile has no null.
  PropertyHead head{key, 0, 0};
  put(out, head);
  const std::size_t start = out.size();
  append_mvt_value(out, value);
  head.size = static_cast<std::uint32_t>(out.size() - start);
  head.hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(std::string_view(out).substr(start)));
  std::memcpy(out.data() + start - sizeof head, &head, sizeof head);
}

class MvtEncoder : public TileEncoder {
 public:
  MvtEncoder(const TileSchema& schema, const TileGrid& grid) : layer_names_(schema.layers), grid_(grid) {
    for (const Field& field : schema.hits.fields) keys_.push_back(field.name);
    keys_.push_back(schema.id_field());
  }

  void append_record(const Hit& hit, std::string& out) const override {
    const std::optional<std::uint64_t> id = as_mvt_id(hit.id);
    const auto layer =
        std::find(layer_names_.begin(), layer_names_.end() - 1, hit.layer) - layer_names_.begin();
    put(out, RecordHead{id.value_or(0), id ? 1U : 0U, static_cast<std::uint32_t>(layer)});
    for (const auto& [field, value] : hit.properties) append_property(out, field, value);
    if (!id) append_property(out, static_cast<std::uint32_t>(keys_.size() - 1), hit.id);
  }

  std::vector<TileHit> encode(const TileId& tile, const TileFeatures& features, std::span<const TileHit> hits,
                              std::string& out) const override {
    std::vector<TileHit> shown;
    shown.reserve(hits.size());
    std::map<std::uint32_t, MvtLayer> layers;
    TileGeometry geometry(tile, grid_);
    for_each_feature(hits, [&](std::span<const TileHit> copies) {
      geometry.cut(features, copies);
      if (geometry.points().empty() && geometry.lines().ends.empty() && geometry.rings().ends.empty()) return;
      std::string_view record = features.record(copies.front().feature);
      const auto head = take<RecordHead>(record);
      MvtLayer& layer = layers.try_emplace(head.layer, keys_).first->second;
      while (!record.empty()) {
        const auto [key, hash, size] = take<PropertyHead>(record);
        layer.add_property(key, record.substr(0, size), hash);
        record.remove_prefix(size);
      }
      layer.add_feature(head.has_id != 0 ? std::optional(head.id) : std::nullopt, geometry);
      shown.insert(shown.end(), copies.begin(), copies.end());
    });
    out.clear();
    for (const auto& [position, layer] : layers) layer.append_to(out, layer_names_[position], grid_.extent);
    return shown;
  }

 private:
  std::vector<std::string> layer_names_;
  std::vector<std::string> keys_;
  TileGrid grid_;
};

}  // namespace

std::unique_ptr<TileEncoder> mvt_encoder(const TileSchema& schema, const TileGrid& grid) {
  return std::make_unique<MvtEncoder>(schema, grid);
}

}  // namespace mullion::detail
