#include "io/layout/layer_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/strings.hpp"
#include "io/text/wildcards.hpp"

namespace mullion::detail::layout {
namespace {

std::string numbers_of(const Layer& layer) { return fmt::format("{}/{}", layer.number, layer.datatype); }

bool is_picked(const Layer& layer, std::string_view pattern) {
  if (layer.key != LayerKey::name &&
      (matches_wildcards(numbers_of(layer), pattern) || pattern == std::to_string(layer.number))) {
    return true;
  }
  const std::vector<std::string_view> names = split(layer.name, ';');
  return !layer.name.empty() && std::any_of(names.begin(), names.end(), [&](std::string_view name) {
    return matches_wildcards(name, pattern) || matches_wildcards(without_drawing(name), pattern);
  });
}

[[noreturn]] void refuse(std::span<const Layer> layers, std::string_view pattern) {
  std::vector<std::string> known;
  for (const Layer& layer : layers) {
    const bool has_alias = layer.key == LayerKey::numbers && !layer.name.empty();
    known.push_back(has_alias ? fmt::format("{} ({})", layer_key(layer), layer.name) : layer_key(layer));
  }
  const bool lacks_names =
      std::any_of(pattern.begin(), pattern.end(), is_letter) &&
      std::all_of(layers.begin(), layers.end(), [](const Layer& l) { return l.name.empty(); });
  throw UsageError(fmt::format("--layer {}: no such layer; the layout has {}{}", pattern,
                               known.empty() ? "none" : listed(known),
                               lacks_names ? "; --layer-map gives them names" : ""));
}

}  // namespace

std::string layer_key(const Layer& layer) {
  return layer.key == LayerKey::numbers ? numbers_of(layer) : layer.name;
}

bool add_name(Layer& layer, std::string_view name) {
  constexpr std::size_t longest = 512;
  if (layer.name.size() + name.size() > longest) return false;
  const std::vector<std::string_view> names = split(layer.name, ';');
  if (std::find(names.begin(), names.end(), name) == names.end() && !name.empty()) {
    layer.name.append(layer.name.empty() ? "" : ";").append(name);
  }
  return true;
}

std::string_view without_drawing(std::string_view name) {
  const std::size_t dot = name.rfind('.');
  return dot != std::string_view::npos && lower_case(name.substr(dot)) == ".drawing" ? name.substr(0, dot)
                                                                                     : name;
}

std::vector<bool> pick_layers(std::span<const Layer> layers, std::span<const std::string> patterns) {
  std::vector<bool> picked(layers.size(), patterns.empty());
  for (const std::string& list : patterns) {
    for (const std::string_view pattern : split(list, ',')) {
      bool any = false;
      for (std::size_t id = 0; id < layers.size(); ++id) {
        if (is_picked(layers[id], trimmed(pattern))) picked[id] = any = true;
      }
      if (!any) refuse(layers, pattern);
    }
  }
  return picked;
}

}  // namespace mullion::detail::layout
