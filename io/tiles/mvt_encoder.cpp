#include <algorithm>
#include <charconv>
#include <cstring>
#include <map>
#include <optional>
#include <protozero/pbf_writer.hpp>

#include "io/text/strings.hpp"
#include "io/tiles/tile_encoder.hpp"

namespace mullion::detail {
namespace {

// The field numbers of vector_tile.proto.
enum TileField : protozero::pbf_tag_type { tile_layer = 3 };
enum LayerField : protozero::pbf_tag_type {
  layer_name = 1,
  layer_feature = 2,
  layer_key = 3,
  layer_value = 4,
  layer_extent = 5,
  layer_version = 15
};
enum FeatureField : protozero::pbf_tag_type {
  feature_id = 1,
  feature_tags = 2,
  feature_type = 3,
  feature_geometry = 4
};
enum ValueField : protozero::pbf_tag_type {
  string_value = 1,
  double_value = 3,
  uint_value = 5,
  sint_value = 6,
  bool_value = 7
};
enum GeometryType : std::uint32_t { point_type = 1, line_type = 2, polygon_type = 3 };
enum Command : std::uint32_t { move_to = 1, line_to = 2, close_path = 7 };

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

std::optional<std::uint64_t> as_unsigned(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value); number != nullptr && *number >= 0)
    return *number;
  const auto* json = std::get_if<JsonText>(&value);
  if (json == nullptr) return std::nullopt;
  std::uint64_t number = 0;
  const char* const end = json->text.data() + json->text.size();
  const auto [stop, error] = std::from_chars(json->text.data(), end, number);
  return stop == end && error == std::errc() ? std::optional(number) : std::nullopt;
}

/// Arrays and objects become their JSON text.
void write_value(protozero::pbf_writer&& out, const Value& value) {
  const auto* json = std::get_if<JsonText>(&value);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    out.add_string(string_value, text->data(), text->size());
  } else if (const auto whole = as_unsigned(value)) {
    out.add_uint64(uint_value, *whole);
  } else if (const auto* negative = std::get_if<std::int64_t>(&value)) {
    out.add_sint64(sint_value, *negative);
  } else if (const auto* flag = std::get_if<bool>(&value)) {
    out.add_bool(bool_value, *flag);
  } else if (const auto real = json != nullptr ? parse_real(json->text) : std::get<double>(value)) {
    out.add_double(double_value, *real);
  } else {
    out.add_string(string_value, json->text.data(), json->text.size());
  }
}

void append_property(std::string& out, std::uint32_t key, const Value& value) {
  if (std::holds_alternative<std::monostate>(value)) return;  // A vector tile has no null.
  PropertyHead head{key, 0, 0};
  put(out, head);
  const std::size_t start = out.size();
  protozero::pbf_writer layer(out);
  write_value({layer, layer_value}, value);
  head.size = static_cast<std::uint32_t>(out.size() - start);
  head.hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(std::string_view(out).substr(start)));
  std::memcpy(out.data() + start - sizeof head, &head, sizeof head);
}

/// A layer's `values`, each once.
class ValueTable {
 public:
  std::uint32_t position_of(std::string_view value, std::uint32_t hash) {
    if (2 * ends_.size() > slots_.size()) grow();
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.after == 0) {
        slot = {hash, static_cast<std::uint32_t>(ends_.size())};
        bytes_ += value;
        ends_.push_back(bytes_.size());
        return slot.after - 1;
      }
      if (slot.hash != hash) continue;
      const std::size_t start = ends_[slot.after - 1];
      if (std::string_view(bytes_.data() + start, ends_[slot.after] - start) == value) return slot.after - 1;
    }
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t after;  ///< The value's position plus one, or 0 if the slot is free.
  };

  void grow() {
    const std::vector<Slot> old =
        std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(64, 4 * slots_.size())));
    for (const Slot& slot : old) {
      if (slot.after == 0) continue;
      std::size_t at = slot.hash;
      while (slots_[at & (slots_.size() - 1)].after != 0) ++at;
      slots_[at & (slots_.size() - 1)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::vector<std::size_t> ends_ = {0};
  std::string bytes_;
};

/// The content of a packed field of 32-bit numbers.
class Packed {
 public:
  /// Starts again, with room for so many numbers.
  void reset(std::size_t most) {
    if (bytes_.size() < 5 * most) bytes_.resize(5 * most);
    end_ = bytes_.data();
    cursor_ = {0, 0};
  }

  void add(std::uint32_t number) { end_ += protozero::add_varint_to_buffer(end_, number); }

  void add(Command command, std::span<const TilePoint> points) {
    add(command | static_cast<std::uint32_t>(points.size()) << 3);
    for (const TilePoint& p : points) {
      add(protozero::encode_zigzag32(p.x - cursor_.x));
      add(protozero::encode_zigzag32(p.y - cursor_.y));
      cursor_ = p;
    }
  }

  void write(protozero::pbf_writer& out, FeatureField field) const {
    if (end_ != bytes_.data()) out.add_bytes(field, bytes_.data(), end_ - bytes_.data());
  }

 private:
  std::string bytes_;
  char* end_ = nullptr;
  TilePoint cursor_{};
};

class LayerBuilder {
 public:
  explicit LayerBuilder(std::size_t keys) : key_positions_(keys, unused) {}

  /// A tile has no collections, so each kind of part becomes a feature.
  void add(const RecordHead& head, std::string_view properties, const TileGeometry& geometry) {
    tags_.reset(2 * properties.size() / sizeof(PropertyHead));
    while (!properties.empty()) {
      const auto [key, hash, size] = take<PropertyHead>(properties);
      if (key_positions_[key] == unused) {
        key_positions_[key] = static_cast<std::uint32_t>(keys_.size());
        keys_.push_back(key);
      }
      tags_.add(key_positions_[key]);
      tags_.add(values_.position_of(properties.substr(0, size), hash));
      properties.remove_prefix(size);
    }
    if (!geometry.points().empty()) {
      commands_.reset(1 + 2 * geometry.points().size());
      commands_.add(move_to, geometry.points());
      add_feature(head, point_type);
    }
    add_paths(head, line_type, geometry.lines());
    add_paths(head, polygon_type, geometry.rings());
  }

  void write(const std::string& name, std::span<const std::string> key_names, std::uint32_t extent,
             std::string& tile) const {
    std::string start;
    protozero::pbf_writer layer(start);
    layer.add_uint32(layer_version, 2);
    layer.add_string(layer_name, name);
    layer.add_uint32(layer_extent, extent);
    for (const std::uint32_t key : keys_) layer.add_string(layer_key, key_names[key]);
    if (start.size() + values_.bytes().size() + features_.size() > INT32_MAX) {
      throw Error("a tile would pass 2 GB, the limit of its format; start at a higher zoom");
    }
    protozero::pbf_writer(tile).add_bytes_vectored(tile_layer, start, values_.bytes(), features_);
  }

 private:
  static constexpr std::uint32_t unused = UINT32_MAX;

  void add_paths(const RecordHead& head, GeometryType type, const TilePaths& paths) {
    if (paths.ends.empty()) return;
    commands_.reset(3 * paths.ends.size() + 2 * paths.points.size());
    for (std::size_t i = 0; i < paths.ends.size(); ++i) {
      commands_.add(move_to, paths[i].first(1));
      commands_.add(line_to, paths[i].subspan(1));
      if (type == polygon_type) commands_.add(close_path | 1 << 3);
    }
    add_feature(head, type);
  }

  void add_feature(const RecordHead& head, GeometryType type) {
    protozero::pbf_writer layer(features_);
    protozero::pbf_writer feature(layer, layer_feature);
    if (head.has_id != 0) feature.add_uint64(feature_id, head.id);
    tags_.write(feature, feature_tags);
    feature.add_uint32(feature_type, type);
    commands_.write(feature, feature_geometry);
  }

  std::vector<std::uint32_t> key_positions_;
  std::vector<std::uint32_t> keys_;
  ValueTable values_;
  std::string features_;
  Packed tags_;
  Packed commands_;
};

class MvtEncoder : public TileEncoder {
 public:
  MvtEncoder(const TileSchema& schema, const TileGrid& grid) : layers_(schema.layers), grid_(grid) {
    for (const Field& field : schema.hits.fields) keys_.push_back(field.name);
    keys_.push_back(schema.id_field());
  }

  void append_record(const Hit& hit, std::string& out) const override {
    const std::optional<std::uint64_t> id = as_unsigned(hit.id);
    const auto layer = std::find(layers_.begin(), layers_.end() - 1, hit.layer) - layers_.begin();
    put(out, RecordHead{id.value_or(0), id ? 1U : 0U, static_cast<std::uint32_t>(layer)});
    for (const auto& [field, value] : hit.properties) append_property(out, field, value);
    if (!id) append_property(out, static_cast<std::uint32_t>(keys_.size() - 1), hit.id);
  }

  std::vector<TileHit> encode(const TileId& tile, const TileFeatures& features, std::span<const TileHit> hits,
                              std::string& out) const override {
    std::vector<TileHit> shown;
    shown.reserve(hits.size());
    std::map<std::uint32_t, LayerBuilder> builders;
    TileGeometry geometry(tile, grid_);
    for_each_feature(hits, [&](std::span<const TileHit> copies) {
      geometry.cut(features, copies);
      if (geometry.points().empty() && geometry.lines().ends.empty() && geometry.rings().ends.empty()) return;
      std::string_view record = features.record(copies.front().feature);
      const auto head = take<RecordHead>(record);
      builders.try_emplace(head.layer, keys_.size()).first->second.add(head, record, geometry);
      shown.insert(shown.end(), copies.begin(), copies.end());
    });
    out.clear();
    for (const auto& [layer, builder] : builders) builder.write(layers_[layer], keys_, grid_.extent, out);
    return shown;
  }

 private:
  std::vector<std::string> layers_;
  std::vector<std::string> keys_;
  TileGrid grid_;
};

}  // namespace

std::unique_ptr<TileEncoder> mvt_encoder(const TileSchema& schema, const TileGrid& grid) {
  return std::make_unique<MvtEncoder>(schema, grid);
}

}  // namespace mullion::detail
