// A layout's layers are stacked from their coverage of each pixel, or become figures where there are few
// shapes.

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/clip/cut.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/raster/layout_raster.hpp"
#include "io/layout/finder.hpp"
#include "io/layout/layout_selection.hpp"
#include "io/render/layer_paints.hpp"
#include "io/render/value_colours.hpp"
#include "io/source/fields.hpp"

namespace mullion::detail {
namespace layout {
namespace {

/// The side of the pieces that threads draw, each of which needs memory for every layer.
int block_size_for(std::size_t layers) {
  return static_cast<int>(std::clamp(std::sqrt(0x1p23 / static_cast<double>(layers + 1)), 16., 256.));
}

/// Paints layers one over another. It keeps red, green, blue and alpha, each as a plane.
class Stack {
 public:
  Stack(int width, int height) : width_(width), height_(height), alphas_(width) {
    for (std::vector<float>& plane : planes_) plane.resize(static_cast<std::size_t>(width) * height);
  }

  /// The shares have one more pixel on every side. A pixel is outline by as much as it exceeds a neighbour.
  /// Returns whether anything shows.
  bool add(std::span<const float> shares, const Paint& paint) {
    const auto fill = static_cast<float>(paint.fill);
    const auto outline = static_cast<float>(paint.line * (1 - paint.fill));
    const std::array<double, 4> colour{paint.colour.red(), paint.colour.green(), paint.colour.blue(), 1};
    const std::ptrdiff_t stride = width_ + 2;
    bool shows = false;
    for (std::ptrdiff_t y = 0; y < height_; ++y) {
      const float* const row = shares.data() + (y + 1) * stride + 1;
      int covered = 0;
      for (std::ptrdiff_t x = 0; x < width_; ++x) {
        const float share = row[x];
        const float least =
            std::min(std::min(row[x - 1], row[x + 1]), std::min(row[x - stride], row[x + stride]));
        alphas_[x] = fill * share + outline * std::max(0.F, share - least);
        covered |= static_cast<int>(share > 1e-4F);
      }
      if (covered == 0) continue;
      shows = true;
      for (std::size_t channel = 0; channel < 4; ++channel) {
        float* const out = planes_[channel].data() + y * width_;
        const auto value = static_cast<float>(255 * colour[channel]);
        for (std::ptrdiff_t x = 0; x < width_; ++x) out[x] += alphas_[x] * (value - out[x]);
      }
    }
    return shows;
  }

  void put(int left, int top, Image& image) const {
    for (int y = 0; y < height_; ++y) {
      std::uint32_t* const out = image.row(top + height_ - 1 - y) + left;
      for (std::ptrdiff_t x = 0; x < width_; ++x) {
        const auto byte = [&](std::size_t channel) {
          const float above_half = planes_[channel][std::ptrdiff_t{y} * width_ + x] + 0.5F;
          return static_cast<std::uint32_t>(static_cast<int>(above_half));
        };
        out[x] = byte(3) << 24 | byte(0) << 16 | byte(1) << 8 | byte(2);
      }
    }
  }

 private:
  int width_;
  int height_;
  std::array<std::vector<float>, 4> planes_;
  std::vector<float> alphas_;
};

class LayoutPainter : public Painter {
 public:
  explicit LayoutPainter(const PainterOptions& options)
      : selection_(options.source.select(options.query)),
        finder_(finder_of(*selection_)),
        raster_(finder_.query()),
        is_net_(!options.query.net.empty() && !options.style.opacity) {
    if (options.style.colour_by.empty()) {
      paints_ = layer_paints(finder_.query());
      for (std::size_t id = 0; id < paints_.size(); ++id) {
        legend_.push_back(
            {finder_.layers()[id].key, paints_[id].paint.colour, finder_.layers()[id].other_name});
      }
    } else {
      legend_ = values_.emplace(options).legend();
      field_ = ShapeField(find_field(shape_fields(), options.style.colour_by, "--colour-by"));
      paints_.assign(legend_.size(), {{{}, 0.5, 0.6}});
    }
    recolour(legend_, options.style);
    for (std::size_t i = 0; i < paints_.size(); ++i) {
      paints_[i].paint.colour = legend_[i].colour;
      if (is_net_) paints_[i].paint.fill = 0.8;
      if (options.style.opacity) paints_[i] = {{legend_[i].colour, *options.style.opacity}};
    }
  }

  [[nodiscard]] const std::vector<LegendEntry>& legend() const override { return legend_; }
  [[nodiscard]] Box extent() const override { return selection_->extent(); }

  std::vector<bool> draw(const View& view, std::uint64_t most_figures, Scene& scene) const override {
    const double step = finder_.layout().unit().micrometres();
    const auto [min, max] = view.window;
    const View steps{{{min.x / step, min.y / step}, {max.x / step, max.y / step}}, view.width, view.height};
    if (most_figures > 0 && has_at_most(most_figures, steps.window)) return trace(steps, scene);

    scene.image = Image(view.width, view.height);
    const int block_size = block_size_for(legend_.size());
    const int columns = (view.width + block_size - 1) / block_size;
    const int rows = (view.height + block_size - 1) / block_size;
    std::vector<std::vector<bool>> shown(static_cast<std::size_t>(columns) * rows);
    for_each_task(shown.size(), [&](std::size_t i) {
      const auto block = static_cast<int>(i);
      shown[i] = draw_block(steps, block % columns * block_size, block / columns * block_size, scene.image);
    });
    std::vector<bool> shows(legend_.size());
    for (const std::vector<bool>& in_block : shown) {
      for (std::size_t i = 0; i < shows.size(); ++i) shows[i] = shows[i] || in_block[i];
    }
    return shows;
  }

 private:
  [[nodiscard]] bool has_at_most(std::uint64_t most, const Box& window) const {
    std::uint64_t shapes = 0;
    finder_.visit(window, [&](const PlacedShape& /*shape*/) { return ++shapes <= most; });
    return shapes <= most;
  }

  /// Calls `visit` with each shape's entry in the legend and its ring, which it may change.
  template <class Visit>
  void for_each_shape(const Box& window, const Visit& visit) const {
    ShapeProperties properties = finder_.properties();
    Ring ring;
    finder_.visit(window, [&](const PlacedShape& shape) {
      place(finder_.layout(), shape, ring);
      visit(values_ ? values_->entry_of(properties.value(field_, shape)) : shape.shape.layer, ring);
      return true;
    });
  }

  std::vector<bool> trace(const View& view, Scene& scene) const {
    std::vector<Figures> layers(legend_.size());
    const Box near = view.grown(2);
    const Point scale = view.scale();
    for_each_shape(view.window, [&](std::size_t entry, Ring& ring) {
      if (!contains(near, bounds(ring))) ring = cut_ring(ring, near);
      Figures& figures = checked_at(std::span(layers), entry);
      for (const Point& p : ring) {
        figures.points.push_back({(p.x - view.window.min.x) * scale.x, (view.window.max.y - p.y) * scale.y});
      }
      if (!ring.empty()) figures.end_path(false);
    });
    std::vector<bool> shows(layers.size());
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (layers[i].paths.empty()) continue;
      shows[i] = layers[i].are_areas = layers[i].paths.back().ends_figure = true;
      layers[i].paint = paints_[i].at(scale.x);
      scene.figures.push_back(std::move(layers[i]));
    }
    return shows;
  }

  /// Shape by shape, for what depends on more than a shape's cell. A net shows however thin its wires are.
  void cover(const View& view, Coverage& out) const {
    const Point scale = view.scale();
    for_each_shape(view.grown(1), [&](std::size_t entry, Ring& ring) {
      for (Point& p : ring) p = {(p.x - view.window.min.x) * scale.x, (p.y - view.window.min.y) * scale.y};
      const auto [min, max] = bounds(ring);
      const Point more{std::max(0., 1 - (max.x - min.x)) / 2, std::max(0., 1 - (max.y - min.y)) / 2};
      if (!is_net_ || more.x + more.y == 0) return out.add_ring(entry, ring);
      out.add_box(entry, {{min.x - more.x, min.y - more.y}, {max.x + more.x, max.y + more.y}});
    });
  }

  std::vector<bool> draw_block(const View& view, int left, int top, Image& image) const {
    const int width = std::min(block_size_for(legend_.size()), view.width - left);
    const int height = std::min(block_size_for(legend_.size()), view.height - top);
    const auto at = [&](int x, int y) {
      return Point{view.window.min.x + x / view.scale().x, view.window.max.y - y / view.scale().y};
    };
    const View block{{at(left - 1, top + height + 1), at(left + width + 1, top - 1)}, width + 2, height + 2};
    thread_local Coverage coverage(0, 0, 0);  // Fresh memory would cost more than the drawing.
    coverage.reset(block.width, block.height, legend_.size());
    values_ || !finder_.keeps_all() ? cover(block, coverage) : raster_.draw(block.window, coverage);

    std::vector<bool> shows(legend_.size());
    Stack stack(width, height);
    std::vector<float> shares;
    for (std::size_t i = 0; i < shows.size(); ++i) {
      shows[i] = coverage.read(i, shares) && stack.add(shares, paints_[i].at(view.scale().x));
    }
    stack.put(left, top, image);
    return shows;
  }

  std::unique_ptr<Selection> selection_;
  const Finder& finder_;
  LayoutRaster raster_;
  bool is_net_;
  std::optional<ValueColours> values_;
  ShapeField field_ = ShapeField::layer;
  std::vector<LegendEntry> legend_;
  std::vector<LayerPaint> paints_;  ///< For each entry of the legend.
};

}  // namespace
}  // namespace layout

std::unique_ptr<Painter> layout_painter(const PainterOptions& options) {
  return std::make_unique<layout::LayoutPainter>(options);
}

}  // namespace mullion::detail
