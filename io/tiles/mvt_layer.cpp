#include "io/tiles/mvt_layer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <protozero/buffer_fixed.hpp>
#include <protozero/pbf_writer.hpp>

#include "io/text/strings.hpp"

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

constexpr std::size_t most_number_size = 5;

/// Orders by the first 16 bytes, which is quick and nearly as good as by all.
std::pair<std::uint64_t, std::uint64_t> sort_key(std::string_view bytes) {
  std::array<std::uint64_t, 2> words{};
  std::memcpy(words.data(), bytes.data(), std::min(bytes.size(), sizeof words));
  return {__builtin_bswap64(words[0]), __builtin_bswap64(words[1])};
}

}  // namespace

std::optional<std::uint64_t> as_mvt_id(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value); number != nullptr && *number >= 0)
    return *number;
  const auto* json = std::get_if<JsonText>(&value);
  if (json == nullptr) return std::nullopt;
  std::uint64_t number = 0;
  const char* const end = json->text.data() + json->text.size();
  const auto [stop, error] = std::from_chars(json->text.data(), end, number);
  return stop == end && error == std::errc() ? std::optional(number) : std::nullopt;
}

void append_mvt_value(std::string& out, const Value& value) {
  protozero::pbf_writer layer(out);
  protozero::pbf_writer field(layer, layer_value);
  const auto* json = std::get_if<JsonText>(&value);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    field.add_string(string_value, text->data(), text->size());
  } else if (const auto whole = as_mvt_id(value)) {
    field.add_uint64(uint_value, *whole);
  } else if (const auto* negative = std::get_if<std::int64_t>(&value)) {
    field.add_sint64(sint_value, *negative);
  } else if (const auto* flag = std::get_if<bool>(&value)) {
    field.add_bool(bool_value, *flag);
  } else if (const auto real = json != nullptr ? parse_real(json->text) : std::get<double>(value)) {
    field.add_double(double_value, *real);
  } else {
    field.add_string(string_value, json->text.data(), json->text.size());
  }
}

void MvtLayer::add_property(std::uint32_t key, std::string_view value, std::uint32_t hash) {
  if (key_positions_[key] == unused) {
    key_positions_[key] = static_cast<std::uint32_t>(keys_.size());
    keys_.push_back(key);
  }
  Slot& slot = slot_of(value, hash);
  if (slot.value == unused) {
    slot = {hash, static_cast<std::uint32_t>(values_.size())};
    values_.push_back(value);
  }
  tags_.push_back({key_positions_[key], slot.value});
  if (2 * values_.size() < slots_.size()) return;
  for (const Slot& old : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
    if (old.value != unused) slot_of(values_[old.value], old.hash) = old;
  }
}

MvtLayer::Slot& MvtLayer::slot_of(std::string_view value, std::uint32_t hash) {
  for (std::size_t at = hash;; ++at) {
    Slot& slot = slots_[at & (slots_.size() - 1)];
    if (slot.value == unused || (slot.hash == hash && values_[slot.value] == value)) return slot;
  }
}

void MvtLayer::add_feature(std::optional<std::uint64_t> id, const TileGeometry& geometry) {
  const std::size_t first_tag = features_.empty() ? 0 : features_.back().last_tag;
  const auto close = [&](GeometryType type) {
    features_.push_back({id, type, first_tag, tags_.size(), commands_size_});
    cursor_ = {0, 0};
  };
  if (!geometry.points().empty()) {
    add_command(move_to, geometry.points());
    close(point_type);
  }
  for (const GeometryType type : {line_type, polygon_type}) {
    const TilePaths& paths = type == line_type ? geometry.lines() : geometry.rings();
    for (std::size_t i = 0; i < paths.ends.size(); ++i) {
      add_command(move_to, paths[i].first(1));
      add_command(line_to, paths[i].subspan(1));
      if (type == polygon_type) add_command(close_path, {});
    }
    if (!paths.ends.empty()) close(type);
  }
}

void MvtLayer::add_command(std::uint32_t command, std::span<const TilePoint> points) {
  const std::size_t most = commands_size_ + most_number_size * (1 + 2 * points.size());
  if (commands_.size() < most) commands_.resize(std::max<std::size_t>(1024, 2 * most));
  char* end = commands_.data() + commands_size_;
  end += protozero::add_varint_to_buffer(end, command | std::max<std::size_t>(1, points.size()) << 3);
  TilePoint last = cursor_;
  for (const TilePoint p : points) {
    end += protozero::add_varint_to_buffer(end, protozero::encode_zigzag32(p.x - last.x));
    end += protozero::add_varint_to_buffer(end, protozero::encode_zigzag32(p.y - last.y));
    last = p;
  }
  cursor_ = last;
  commands_size_ = end - commands_.data();
}

void MvtLayer::append_to(std::string& tile, const std::string& name, std::uint32_t extent) const {
  std::string bytes;
  bytes.reserve(256 + commands_size_ + 16 * (features_.size() + values_.size()) + 4 * tags_.size());
  protozero::pbf_writer layer(bytes);
  layer.add_uint32(layer_version, 2);
  layer.add_string(layer_name, name);
  layer.add_uint32(layer_extent, extent);
  for (const std::uint32_t key : keys_) layer.add_string(layer_key, key_names_[key]);
  append_features(bytes, append_values(bytes));
  if (tile.size() + bytes.size() > INT32_MAX) {
    throw Error("a tile would pass 2 GB, the limit of its format; start at a higher zoom");
  }
  protozero::pbf_writer(tile).add_message(tile_layer, bytes);
}

// Sorted values compress better. Returns the position of each.
std::vector<std::uint32_t> MvtLayer::append_values(std::string& out) const {
  std::vector<std::pair<std::pair<std::uint64_t, std::uint64_t>, std::uint32_t>> order(values_.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) order[i] = {sort_key(values_[i]), i};
  std::sort(order.begin(), order.end());
  std::vector<std::uint32_t> positions(order.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) {
    positions[order[i].second] = i;
    out += values_[order[i].second];
  }
  return positions;
}

void MvtLayer::append_features(std::string& out, std::span<const std::uint32_t> value_positions) const {
  constexpr std::size_t most_framing = 32;
  std::string tags;
  std::string room;
  std::size_t commands_start = 0;
  for (const Feature& feature : features_) {
    tags.resize(std::max(tags.size(), 2 * most_number_size * (feature.last_tag - feature.first_tag)));
    std::size_t tags_size = 0;
    for (std::size_t i = feature.first_tag; i < feature.last_tag; ++i) {
      tags_size += protozero::add_varint_to_buffer(tags.data() + tags_size, tags_[i].key);
      tags_size += protozero::add_varint_to_buffer(tags.data() + tags_size, value_positions[tags_[i].value]);
    }
    const std::size_t commands_size = feature.commands_end - commands_start;
    if (const std::size_t most = tags_size + commands_size + most_framing; room.size() < most)
      room.resize(2 * most);
    protozero::fixed_size_buffer_adaptor bytes(room.data(), room.size());
    protozero::basic_pbf_writer message(bytes);
    if (feature.id) message.add_uint64(feature_id, *feature.id);
    if (tags_size > 0) message.add_bytes(feature_tags, tags.data(), tags_size);
    message.add_uint32(feature_type, feature.type);
    message.add_bytes(feature_geometry, commands_.data() + commands_start, commands_size);
    protozero::pbf_writer(out).add_message(layer_feature, bytes.data(), bytes.size());
    commands_start = feature.commands_end;
  }
}

}  // namespace mullion::detail
