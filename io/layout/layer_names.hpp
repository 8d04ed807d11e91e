// What layers are called, and which ones --layer picks.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/layout/layout.hpp"

namespace mullion::detail::layout {

/// What output calls the layer: "68/20", or its name in the LEF.
std::string layer_key(const Layer& layer);

/// A numbered layer may have several names, which semicolons separate. False once it has no room for more.
bool add_name(Layer& layer, std::string_view name);

/// "met1" for "met1.drawing", which is the layer that people mean by it.
std::string_view without_drawing(std::string_view name);

/// A flag for every layer. A pattern is numbers or a name, with the wildcards * and ?, or several of them
/// with commas between; "68" is "68/*". None picks all. Throws UsageError for one that picks nothing.
std::vector<bool> pick_layers(std::span<const Layer> layers, std::span<const std::string> patterns);

}  // namespace mullion::detail::layout
