#include "io/render/colours.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace mullion::detail {

std::string Colour::text() const { return fmt::format("#{:06x}", rgb); }

std::optional<Colour> parse_colour(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  Colour colour;
  const char* const end = text.data() + text.size();
  if (text.size() != 6 || std::from_chars(text.data(), end, colour.rgb, 16).ptr != end) return std::nullopt;
  return colour;
}

Colour mixed(Colour from, Colour to, double share) {
  const auto part = [&](double a, double b) {
    return static_cast<std::uint32_t>(std::lround(255 * std::lerp(a, b, share)));
  };
  return {part(from.red(), to.red()) << 16 | part(from.green(), to.green()) << 8 |
          part(from.blue(), to.blue())};
}

Colour distinct_colour(std::size_t i) {
  static constexpr std::array<std::uint32_t, distinct_colours> colours{
      0xffa733, 0x2fb8ff, 0x3ddc84, 0xff4f8b, 0xa879ff, 0xf4e94e, 0x22e0d5, 0xff6242, 0x5470ff, 0xf48cf0};
  return mixed({colours[i % colours.size()]}, white, 0.22 * static_cast<double>(i / colours.size() % 4));
}

Colour ramp_colour(double share) {
  static constexpr std::array<std::uint32_t, 5> stops{0x3d5afe, 0xa24dff, 0xff4f8b, 0xff9f33, 0xfff176};
  const double place = std::clamp(share, 0., 1.) * (stops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mixed({stops[stop]}, {stops[stop + 1]}, place - static_cast<double>(stop));
}

}  // namespace mullion::detail
