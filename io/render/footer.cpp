#include "io/render/footer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "io/cairo/cairo_module.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {
namespace {

constexpr std::size_t most_entries = 60;
constexpr std::size_t most_letters = 40;

/// Cut short if it is long, and without what XML and Cairo refuse: control characters and noncharacters.
std::string label_of(std::string_view name) {
  const std::string text = valid_utf8(name);
  std::string label;
  for (std::size_t at = 0, letters = 0; at < text.size(); ++letters) {
    if (letters == most_letters) return label + "…";
    const auto lead = static_cast<unsigned char>(text[at]);
    const std::size_t size = lead < 0x80 ? 1 : std::countl_one(lead);
    std::uint32_t code = size == 1 ? lead : lead & 0x7f >> size;
    for (std::size_t i = 1; i < size; ++i) code = code << 6 | (text[at + i] & 63);
    const bool is_noncharacter = (code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef);
    label += code < 0x20 ? " " : is_noncharacter ? "\uFFFD" : text.substr(at, size);
    at += size;
  }
  return label;
}

/// The longest of 1, 2 or 5 times a power of ten that fits.
double round_length(double most) {
  const double power = std::pow(10, std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

std::string length_text(double length, bool is_in_metres) {
  if (!is_in_metres) return fmt::format("{:g} {}", length, length == 1 ? "unit" : "units");
  for (const auto& [metres, name] : {std::pair(1e3, "km"), {1., "m"}, {1e-3, "mm"}, {1e-6, "µm"}}) {
    if (length > 0.9 * metres) return fmt::format("{:g} {}", length / metres, name);
  }
  return fmt::format("{:g} nm", length / 1e-9);
}

/// Sets items one after another, in as many lines as they need.
class FooterWriter {
 public:
  explicit FooterWriter(Scene& scene)
      : scene_(scene),
        size_(std::clamp(std::round(scene.width / 100.), 11., 80.)),
        at_{size_, scene.footer_top + 2 * size_} {
    const Colour behind = scene.background.value_or(night);
    ink_ = behind.red() + 2 * behind.green() + behind.blue() > 2 ? Colour{0x20242c} : Colour{0xc9d1e0};
  }

  void add_label(const std::string& text, std::optional<Colour> swatch = {}) {
    const double indent = swatch ? 1.25 * size_ : 0;
    const Point start = take(indent + cairo().text_width(text, size_));
    if (swatch)
      add_box({{start.x, start.y - 0.8 * size_}, {start.x + 0.85 * size_, start.y + 0.05 * size_}}, *swatch);
    scene_.texts.push_back({text, {start.x + indent, start.y}, size_, ink_});
  }

  /// At the right end of the line.
  void add_scale_bar(const PixelSize& pixel) {
    const double length = round_length(pixel.length * scene_.width / 6);
    const double bar = length / pixel.length;
    if (!std::isfinite(bar)) return;
    const std::string text = length_text(length, pixel.is_in_metres);
    const double width = bar + cairo().text_width(text, size_) + size_ / 2;
    const double y = take(width).y;
    const double right = scene_.width - size_;
    scene_.texts.push_back({text, {right - width, y}, size_, ink_});
    const double thickness = std::round(size_ / 6);
    add_box({{right - bar, y - thickness}, {right, y}}, ink_);
    for (const double x : {right - bar, right - thickness})
      add_box({{x, y - 0.7 * size_}, {x + thickness, y}}, ink_);
  }

  void finish() { scene_.height = static_cast<int>(at_.y + 1.25 * size_); }

 private:
  Point take(double width) {
    if (at_.x > size_ && at_.x + width > scene_.width - size_) at_ = {size_, at_.y + std::round(1.6 * size_)};
    const Point start = at_;
    at_.x += std::round(width + 1.3 * size_);
    return start;
  }

  void add_box(const Box& box, Colour colour) {
    const auto [min, max] = box;
    scene_.footer.push_back({{colour, 1}, true, {min, {max.x, min.y}, max, {min.x, max.y}}, {{4, true}}});
  }

  Scene& scene_;
  double size_;
  Point at_;
  Colour ink_;
};

}  // namespace

void add_footer(const Footer& footer, Scene& scene) {
  FooterWriter writer(scene);
  if (!footer.title.empty()) writer.add_label(label_of(footer.title) + ":");
  const std::size_t listed = std::min(footer.legend.size(), most_entries);
  for (const LegendEntry& entry : std::span(footer.legend).first(listed)) {
    writer.add_label(label_of(entry.other_name.empty() ? entry.name : entry.other_name), entry.colour);
  }
  if (listed < footer.legend.size())
    writer.add_label(fmt::format("and {} more", footer.legend.size() - listed));
  if (!footer.credit.empty()) writer.add_label(footer.credit);
  writer.add_scale_bar(footer.pixel);
  writer.finish();
}

}  // namespace mullion::detail
