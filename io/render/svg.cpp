// Cairo's SVG would turn text into outlines, and repeat the paint for every figure.

#include <fmt/core.h>

#include <cmath>

#include "io/render/scene.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

void append_base64(std::string& out, std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::string_view three = bytes.substr(i, 3);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < three.size(); ++k) bits |= std::uint8_t(three[k]) << (16 - 8 * k);
    for (std::size_t k = 0; k < 4; ++k) out += k <= three.size() ? digits[bits >> (18 - 6 * k) & 63] : '=';
  }
}

void append_figures(std::string& out, const Figures& figures) {
  const Paint& paint = figures.paint;
  out += fmt::format(
      "<g fill=\"{}\" fill-opacity=\"{:.3g}\" stroke=\"{}\" stroke-opacity=\"{:.3g}\" "
      "stroke-width=\"{:.3g}\">\n",
      figures.are_areas ? paint.colour.text() : "none", paint.fill, paint.colour.text(), paint.line,
      paint.width);
  std::string data;
  figures.trace(
      [&](std::span<const Point> path) {
        data += 'M';
        for (const Point& p : path) {
          append_number(data, std::round(p.x * 100) / 100);
          data += ',';
          append_number(data, std::round(p.y * 100) / 100);
          data += ' ';
        }
        data.pop_back();
        if (figures.are_areas) data += 'Z';
      },
      [&] {
        out.append("<path d=\"").append(data).append("\"/>\n");
        data.clear();
      });
  out += "</g>\n";
}

void append_text(std::string& out, const Text& text) {
  out += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" font-size="{:.3g}" fill="{}">)", text.start.x,
                     text.start.y, text.size, text.colour.text());
  for (const char c : text.text) {
    out += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string_view(&c, 1);
  }
  out += "</text>\n";
}

}  // namespace

std::string to_svg(const Scene& scene) {
  std::string out = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{0}\" "
      "height=\"{1}\" viewBox=\"0 0 {0} {1}\" stroke-linecap=\"round\" stroke-linejoin=\"round\" "
      "font-family=\"{2}, Verdana, sans-serif\">\n",
      scene.width, scene.height, font_family);
  if (scene.background) {
    out += fmt::format("<rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n", scene.background->text());
  }
  out += fmt::format("<svg width=\"{}\" height=\"{}\">\n", scene.width, scene.footer_top);  // It clips.
  if (!scene.image.pixels.empty()) {
    out += fmt::format(R"(<image width="{}" height="{}" xlink:href="data:image/png;base64,)",
                       scene.image.width, scene.image.height);
    append_base64(out, to_png(scene.image));
    out += "\"/>\n";
  }
  for (const Figures& figures : scene.figures) append_figures(out, figures);
  out += "</svg>\n";
  for (const Figures& figures : scene.footer) append_figures(out, figures);
  for (const Text& text : scene.texts) append_text(out, text);
  return out + "</svg>\n";
}

}  // namespace mullion::detail
