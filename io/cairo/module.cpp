#include <cairo.h>

#include <utility>

#include "engine/geometry/box.hpp"
#include "io/cairo/cairo_module.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// Draws on some rows of an image.
class Pen {
 public:
  Pen(Image& image, int top, int bottom) : rows_{{-infinity, 1.0 * top}, {infinity, 1.0 * bottom}} {
    cairo_surface_t* const surface =
        cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(image.row(top)),
                                            CAIRO_FORMAT_ARGB32, image.width, bottom - top, 4 * image.width);
    cairo_ = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_translate(cairo_, 0, -top);
  }
  Pen(const Pen&) = delete;
  Pen& operator=(const Pen&) = delete;
  ~Pen() { cairo_destroy(cairo_); }

  void draw(const Figures& figures) {
    const Paint& paint = figures.paint;
    cairo_set_line_width(cairo_, paint.width);
    cairo_set_line_cap(cairo_, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo_, paint.width < 1.5 ? CAIRO_LINE_JOIN_BEVEL : CAIRO_LINE_JOIN_ROUND);
    set_colour(paint.colour, paint.line);
    const Box near{{-infinity, rows_.min.y - paint.width}, {infinity, rows_.max.y + paint.width}};
    bool has_path = false;
    figures.trace(
        [&](std::span<const Point> path) {
          if (!meets(bounds(path), near)) return;
          cairo_new_sub_path(cairo_);
          for (const Point& p : path) cairo_line_to(cairo_, p.x, p.y);
          if (figures.are_areas) cairo_close_path(cairo_);
          has_path = true;
        },
        [&] {
          if (!std::exchange(has_path, false)) return;
          if (figures.are_areas) {
            set_colour(paint.colour, paint.fill);
            cairo_fill_preserve(cairo_);
            set_colour(paint.colour, paint.line);
          }
          paint.line > 0 ? cairo_stroke(cairo_) : cairo_new_path(cairo_);
        });
    check();
  }

  void write(const Text& text) {
    set_font(text.size);
    set_colour(text.colour, 1);
    cairo_move_to(cairo_, text.start.x, text.start.y);
    cairo_show_text(cairo_, text.text.c_str());
    check();
  }

  double text_width(const std::string& text, double size) {
    set_font(size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo_, text.c_str(), &extents);
    check();
    return extents.x_advance;
  }

 private:
  void set_colour(Colour colour, double opacity) {
    cairo_set_source_rgba(cairo_, colour.red(), colour.green(), colour.blue(), opacity);
  }

  /// Unhinted widths are those that a viewer of the SVG will find.
  void set_font(double size) {
    cairo_select_font_face(cairo_, font_family, CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo_, size);
    cairo_font_options_t* const options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo_, options);
    cairo_font_options_destroy(options);
  }

  void check() const {
    const cairo_status_t status = cairo_status(cairo_);
    if (status != CAIRO_STATUS_SUCCESS) throw Error(std::string("Cairo: ") + cairo_status_to_string(status));
  }

  Box rows_;
  cairo_t* cairo_;
};

class Module : public CairoModule {
 public:
  void draw(std::span<const Figures> figures, int top, int bottom, Image& image) const override {
    Pen pen(image, top, bottom);
    for (const Figures& some : figures) pen.draw(some);
  }

  void write(std::span<const Text> texts, Image& image) const override {
    Pen pen(image, 0, image.height);
    for (const Text& text : texts) pen.write(text);
  }

  [[nodiscard]] double text_width(const std::string& text, double size) const override {
    Image nowhere(1, 1);
    return Pen(nowhere, 0, 1).text_width(text, size);
  }
};

}  // namespace
}  // namespace mullion::detail

extern "C" const void* mullion_module() {
  static const mullion::detail::Module instance;
  return static_cast<const mullion::detail::CairoModule*>(&instance);
}
