// Colours, and the sets of them that pictures use. All are chosen for a dark background.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mullion::detail {

struct Colour {
  std::uint32_t rgb = 0;

  /// From 0 to 1.
  [[nodiscard]] double red() const { return (rgb >> 16) / 255.; }
  [[nodiscard]] double green() const { return (rgb >> 8 & 255) / 255.; }
  [[nodiscard]] double blue() const { return (rgb & 255) / 255.; }

  /// "#rrggbb".
  [[nodiscard]] std::string text() const;
};

inline constexpr Colour night{0x0b0f19};
inline constexpr Colour white{0xffffff};
inline constexpr Colour grey{0x7d8799};

/// From "#rrggbb", with or without the "#".
std::optional<Colour> parse_colour(std::string_view text);

/// `share` of the way from one to the other.
Colour mixed(Colour from, Colour to, double share);

/// How many colours `distinct_colour` has that are easy to tell apart. Later ones are paler copies.
inline constexpr std::size_t distinct_colours = 10;
Colour distinct_colour(std::size_t i);

/// From cold at 0 to hot at 1.
Colour ramp_colour(double share);

}  // namespace mullion::detail
