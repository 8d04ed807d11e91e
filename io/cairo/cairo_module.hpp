// Drawing with Cairo. Any thread may call it.
#pragma once

#include <span>

#include "io/modules/module.hpp"
#include "io/render/scene.hpp"

namespace mullion::detail {

class CairoModule {
 public:
  virtual ~CairoModule() = default;

  /// Changes only the rows from `top` up to `bottom`.
  virtual void draw(std::span<const Figures> figures, int top, int bottom, Image& image) const = 0;

  virtual void write(std::span<const Text> texts, Image& image) const = 0;

  [[nodiscard]] virtual double text_width(const std::string& text, double size) const = 0;
};

/// Loads the module on the first call.
inline const CairoModule& cairo() {
  static const auto* const instance = static_cast<const CairoModule*>(load_module("cairo"));
  return *instance;
}

}  // namespace mullion::detail
