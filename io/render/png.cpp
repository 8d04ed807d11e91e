// Cairo draws the pixels. Its own PNG writer has no setting for speed, so libdeflate packs them.

#include <libdeflate.h>

#include <algorithm>

#include "engine/parallel/tasks.hpp"
#include "io/cairo/cairo_module.hpp"
#include "io/files/gzip.hpp"

namespace mullion::detail {
namespace {

void append_word(std::string& out, std::size_t word) {
  for (const int shift : {24, 16, 8, 0}) out += static_cast<char>(word >> shift);
}

void append_chunk(std::string& out, std::string_view type, std::string_view data) {
  append_word(out, data.size());
  const std::size_t start = out.size();
  out.append(type).append(data);
  append_word(out, libdeflate_crc32(0, out.data() + start, out.size() - start));
}

/// Each row is a filter's number, 0 for none, and its pixels with the alpha divided out.
std::string scanlines(const Image& image, bool has_alpha) {
  const std::size_t row_size = 1 + static_cast<std::size_t>(image.width) * (has_alpha ? 4 : 3);
  std::string bytes(row_size * image.height, '\0');
  for (std::size_t y = 0; y < static_cast<std::size_t>(image.height); ++y) {
    char* out = bytes.data() + y * row_size + 1;
    for (const std::uint32_t pixel : std::span(image.pixels).subspan(y * image.width, image.width)) {
      const std::uint32_t alpha = pixel >> 24;
      for (const int shift : {16, 8, 0}) {
        const std::uint32_t value = pixel >> shift & 255;
        *out++ = static_cast<char>(alpha % 255 == 0 ? value : (value * 255 + alpha / 2) / alpha);
      }
      if (has_alpha) *out++ = static_cast<char>(alpha);
    }
  }
  return bytes;
}

void put_on(Colour background, Image& image) {
  for (std::uint32_t& pixel : image.pixels) {
    const std::uint32_t clear = 255 - (pixel >> 24);
    for (const int shift : {16, 8, 0})
      pixel += ((background.rgb >> shift & 255) * clear + 127) / 255 << shift;
    pixel |= 0xff000000;
  }
}

}  // namespace

std::string to_png(const Image& image) {
  const bool has_alpha = std::ranges::any_of(image.pixels, [](std::uint32_t p) { return p < 0xff000000; });
  std::string header;
  append_word(header, image.width);
  append_word(header, image.height);
  header.append({8, has_alpha ? '\6' : '\2', 0, 0, 0});  // 8 bits of RGBA or RGB, not interlaced.
  std::string out = "\x89PNG\r\n\x1a\n";
  append_chunk(out, "IHDR", header);
  append_chunk(out, "IDAT", zlib_compressed(scanlines(image, has_alpha)));
  append_chunk(out, "IEND", "");
  return out;
}

void flatten(Scene& scene) {
  Image& image = scene.image;
  if (image.pixels.empty()) image = Image(scene.width, scene.footer_top);
  constexpr int band = 256;
  for_each_task(scene.figures.empty() ? 0 : (image.height + band - 1) / band, [&](std::size_t i) {
    const int top = static_cast<int>(i) * band;
    cairo().draw(scene.figures, top, std::min(top + band, image.height), image);
  });
  scene.figures.clear();
}

std::string to_png(Scene scene) {
  flatten(scene);
  Image& image = scene.image;
  image.height = scene.height;
  image.pixels.resize(static_cast<std::size_t>(scene.width) * scene.height);
  if (scene.background) put_on(*scene.background, image);
  if (scene.footer_top < scene.height) {
    cairo().draw(scene.footer, scene.footer_top, scene.height, image);
    cairo().write(scene.texts, image);
  }
  return to_png(image);
}

}  // namespace mullion::detail
