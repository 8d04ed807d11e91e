#include "engine/raster/layout_raster.hpp"

#include <cmath>

#include "engine/clip/cut.hpp"
#include "engine/layout/walk.hpp"

namespace mullion::detail::layout {
namespace {

constexpr double least_stamped_placements = 16;
constexpr double most_stamp_pixels = 1 << 15;
constexpr std::size_t most_stamp_bytes = std::size_t{128} << 20;

/// Drawing a shape costs about as much as stamping this many pixels of one layer.
constexpr double pixels_per_shape = 8;

Point size_of(const Box& box) { return {box.max.x - box.min.x, box.max.y - box.min.y}; }

/// How often each cell is placed under the top one, each time counted by its magnification to that power.
std::vector<double> placements_under(const LayoutIndex& index, CellId top, int power) {
  const Layout& layout = index.layout();
  std::vector<double> placements(layout.cells().size());
  if (top == no_cell) return placements;
  checked_at(std::span(placements), top) = 1;
  for (CellId cell = top + 1; cell-- > 0;) {
    if (placements[cell] == 0) continue;
    for (const Instance& instance : layout.instances(cell)) {
      const double scale = std::abs(layout.transform(instance, {0, 0}).linear.magnification);
      checked_at(std::span(placements), instance.cell) +=
          placements[cell] * static_cast<double>(index.repetition(instance.repetition).copies) *
          (scale == 1 ? 1 : std::pow(scale, power));
    }
  }
  return placements;
}

/// Of one copy.
LayerBulk bulk_of(const Layout& layout, const CellShape& shape) {
  const Point size = size_of(to_box(shape.box));
  if (shape.outline == 0) return {size.x * size.y, 2 * (size.x + size.y)};
  const std::span<const GridPoint> outline = layout.point_lists()[shape.outline];
  const auto at = [&](std::size_t i) {
    return Point{1.0 * std::uint32_t(outline[i].x), 1.0 * std::uint32_t(outline[i].y)};
  };
  LayerBulk bulk;
  for (std::size_t i = 0, before = outline.size() - 1; i < outline.size(); before = i++) {
    const Point a = at(before);
    const Point b = at(i);
    bulk.area += (a.x * b.y - b.x * a.y) / 2;
    bulk.perimeter += std::abs(b.x - a.x) + std::abs(b.y - a.y);
  }
  return bulk;
}

/// Neighbouring copies of an array, to be drawn as one.
struct Clump {
  WideBox offsets;
  double copies;

  [[nodiscard]] Vector middle() const {
    return {(offsets.min.x + offsets.max.x) / 2, (offsets.min.y + offsets.max.y) / 2};
  }
};

}  // namespace

/// One walk down the hierarchy. A `weight` is the number of copies that something stands for.
class LayoutRaster::Drawer : Walk {
 public:
  Drawer(const LayoutRaster& raster, const Box& window, Coverage& out)
      : Walk(raster.query_, window),
        raster_(raster),
        out_(out),
        origin_(window.min),
        scale_{out.width() / size_of(window).x, out.height() / size_of(window).y} {}

  void draw_top() {
    if (Frame top; enter_top(top)) draw_cell(top, 1);
  }

  void draw_whole(CellId cell, std::uint32_t levels) {
    const CellSummary& summary = index_.cell(cell);
    depth_ = levels;
    draw_cell({{cell, {}, {}, 0}, &summary, 0, summary.bounds, true}, 1);
  }

 private:
  [[nodiscard]] Point in_pixels(const Point& p) const {
    return {(p.x - origin_.x) * scale_.x, (p.y - origin_.y) * scale_.y};
  }

  [[nodiscard]] Box in_pixels(const Transform& transform, const Box& box) const {
    const Box placed = transform(box);
    return {in_pixels(placed.min), in_pixels(placed.max)};
  }

  /// Pixels to a grid step of the placed cell.
  [[nodiscard]] double scale_of(const Transform& transform) const {
    return std::max(scale_.x, scale_.y) * std::abs(transform.linear.magnification);
  }

  static bool is_upright(const Transform& transform) {
    return transform.linear.cos == 0 || transform.linear.sin == 0;
  }

  [[nodiscard]] bool is_speck(const Transform& transform, const Box& box) const {
    return std::max(size_of(box).x, size_of(box).y) * scale_of(transform) <= 1;
  }

  template <class Visit>
  void for_each(const Frame& frame, const Group& group, const Visit& visit) {
    if (frame.within) {
      for (const Entry& entry : index_.entries(group)) visit(entry);
      return;
    }
    for_each_entry(group, frame.window, Order::fixed, [&](const Entry& entry) {
      visit(entry);
      return true;
    });
  }

  /// Visits the copies of `box` that meet the window. Clumps are wider for what can be smeared over them.
  template <class Visit>
  void for_each_clump(const Frame& frame, RepetitionId id, const WideBox& box, bool smears,
                      const Visit& visit) {
    const Repetition& fine = checked_at(layout_.repetitions(), id);
    const double width = std::min((smears ? 1 : 0.125) / scale_of(frame.transform), 0x1p30);
    const auto copies_within = [&](const GridPoint& step, std::uint32_t count) {
      const double fitting = width / std::max({std::abs(1.0 * step.x), std::abs(1.0 * step.y), 1e-9});
      return static_cast<std::int64_t>(std::max(1., std::min<double>(fitting, count)));
    };
    const std::int64_t columns = copies_within(fine.column_step, fine.columns);
    const std::int64_t rows = copies_within(fine.row_step, fine.rows);
    if (fine.offsets != 0 || columns * rows == 1 || std::max(fine.columns, fine.rows) > max_array_side) {
      for_each_copy(id, box, frame.window, Order::fixed, [&](const Run& run) {
        for (std::int64_t i = 0; i < run.size; ++i) visit(Clump{{run.offset(i), run.offset(i)}, 1});
        return true;
      });
      return;
    }

    Repetition coarse = fine;
    coarse.columns = static_cast<std::uint32_t>((fine.columns + columns - 1) / columns);
    coarse.rows = static_cast<std::uint32_t>((fine.rows + rows - 1) / rows);
    coarse.column_step = narrowed(widened(fine.column_step) * columns);
    coarse.row_step = narrowed(widened(fine.row_step) * rows);
    const auto span_of = [&](std::int64_t across, std::int64_t up) {
      return swept(spanned({0, 0}, widened(fine.column_step) * (across - 1)),
                   spanned({0, 0}, widened(fine.row_step) * (up - 1)));
    };
    const WideBox region = reaching(widened(frame.window), swept(box, span_of(columns, rows)));
    for_each_run(coarse, region, [&](const Run& run) {
      for (std::int64_t i = 0; i < run.size; ++i) {
        const std::int64_t clump = static_cast<std::int64_t>(run.first_copy) + i;
        const std::int64_t across = std::min(columns, fine.columns - clump % coarse.columns * columns);
        const std::int64_t up = std::min(rows, fine.rows - clump / coarse.columns * rows);
        visit(Clump{span_of(across, up) + run.offset(i), static_cast<double>(across * up)});
      }
      return true;
    });
  }

  /// The weight that spreads an area in the frame's cell evenly over a box of pixels.
  [[nodiscard]] double spread(const Frame& frame, double steps, const Box& pixels) const {
    const double magnification = frame.transform.linear.magnification;
    return steps * magnification * magnification * scale_.x * scale_.y / area(pixels);
  }

  void draw_cell(const Frame& frame, double weight) {
    const std::span<const CellShape> shapes = layout_.shapes(frame.cell);
    for (const Group* group : {&frame.summary->rectangles, &frame.summary->other_shapes}) {
      for_each(frame, *group, [&](const Entry& entry) {
        const CellShape& shape = checked_at(shapes, entry.item);
        if (!query_.wants(shape.layer)) return;
        if (entry.copy == Entry::all_copies) return draw_array(frame, shape, weight);
        draw_shape(frame, shape, entry.box, weight);
      });
    }
    if (frame.level == depth_) return;
    const std::span<const Instance> instances = layout_.instances(frame.cell);
    for_each(frame, frame.summary->instances, [&](const Entry& entry) {
      const Instance& instance = checked_at(instances, entry.item);
      if (query_.total(instance.cell) == 0) return;
      if (entry.copy == Entry::all_copies) return draw_array(frame, instance, entry, weight);
      draw_instance(frame, instance, offset_of(entry, instance.repetition), weight);
    });
  }

  void draw_shape(const Frame& frame, const CellShape& shape, const GridBox& box, double weight) {
    if (shape.outline == 0 && is_upright(frame.transform)) {
      return out_.add_box(shape.layer, in_pixels(frame.transform, to_box(box)), weight);
    }
    place(layout_, {frame, shape, box}, ring_);
    for (Point& p : ring_) p = in_pixels(p);
    out_.add_ring(shape.layer, ring_, weight);
  }

  void draw_array(const Frame& frame, const CellShape& shape, double weight) {
    const WideBox box = widened(shape.box);
    const bool smears =
        (shape.outline == 0 && is_upright(frame.transform)) || is_speck(frame.transform, to_box(box));
    const double each = bulk_of(layout_, shape).area;
    for_each_clump(frame, shape.repetition, box, smears, [&](const Clump& clump) {
      if (clump.copies == 1 || !smears) {
        return draw_shape(frame, shape, narrowed(box + clump.middle()), weight * clump.copies);
      }
      const Box pixels = in_pixels(frame.transform, to_box(swept(box, clump.offsets)));
      out_.add_box(shape.layer, pixels, spread(frame, weight * clump.copies * each, pixels));
    });
  }

  void draw_array(const Frame& frame, const Instance& instance, const Entry& entry, double weight) {
    const WideBox box = unmoved_box(entry, instance.repetition);
    const bool smears = is_speck(frame.transform, to_box(box));
    const Transform inner = layout_.transform(instance, {0, 0});
    const double each = area(to_box(index_.cell(instance.cell).bounds)) * inner.linear.magnification *
                        inner.linear.magnification;
    for_each_clump(frame, instance.repetition, box, smears, [&](const Clump& clump) {
      if (clump.copies == 1 || !smears) {
        return draw_instance(frame, instance, clump.middle(), weight * clump.copies);
      }
      if (instance.cell >= frame.cell) throw_damaged("cells are out of order");
      const Box pixels = in_pixels(frame.transform, to_box(swept(box, clump.offsets)));
      stamp_of(instance.cell, frame.level + 1, scale_of(frame.transform * inner))
          .smear(pixels, spread(frame, weight * clump.copies * each, pixels), out_);
    });
  }

  void draw_instance(const Frame& parent, const Instance& instance, const Vector& offset, double weight) {
    Frame frame;
    if (!enter(parent, instance, offset, frame)) return;
    if (!pays_to_stamp(frame)) return draw_cell(frame, weight);
    const Box box = to_box(frame.summary->bounds);
    const Stamp& stamp = stamp_of(frame.cell, frame.level, scale_of(frame.transform));
    if (is_upright(frame.transform)) {
      return stamp.press({in_pixels(frame.transform(box.min)), in_pixels(frame.transform(box.max))},
                         frame.transform.linear.cos == 0, weight, out_);
    }
    const Box pixels = in_pixels(frame.transform, box);
    stamp.smear(pixels, spread(frame, weight * area(box), pixels), out_);
  }

  /// It depends on the scale and not on the window, so that neighbouring windows agree.
  [[nodiscard]] bool pays_to_stamp(const Frame& frame) const {
    if (raster_.placements_[frame.cell] < least_stamped_placements) return false;
    const Box box = to_box(frame.summary->bounds);
    if (!is_upright(frame.transform) && !is_speck(frame.transform, box)) return false;
    const double scale = scale_of(frame.transform);
    const double pixels = (size_of(box).x * scale + 2) * (size_of(box).y * scale + 2);
    const auto shapes = static_cast<double>(query_.total(frame.cell));
    const double layers = std::min<double>(frame.summary->layers, shapes);
    return pixels * layers <= pixels_per_shape * shapes && pixels * 16 <= most_stamp_pixels;
  }

  /// Its pixels are a half to a quarter as wide as ours, or finer if that is cheap: finer ones tell overlaps.
  const Stamp& stamp_of(CellId cell, std::uint32_t level, double scale) {
    const CellSummary& summary = index_.cell(cell);
    const Point size = size_of(to_box(summary.bounds));
    const double cheap_pixels = std::min(16 * static_cast<double>(query_.total(cell)), 1024.);
    const double cheap = std::max(std::sqrt(size.x * size.y / cheap_pixels), (size.x + size.y) / 1024);
    const double step = std::max(1., std::min(0.5 / scale, cheap));
    const StampKey key{cell, std::min<std::uint32_t>(depth_ - level, summary.height),
                       static_cast<std::uint32_t>(std::ilogb(step))};
    std::shared_ptr<const Stamp>& known = stamps_[key];
    if (!known) known = raster_.stamp(key);
    return *known;
  }

  const LayoutRaster& raster_;
  Coverage& out_;
  Point origin_;
  Point scale_;
  std::uint32_t depth_ = criteria_.depth;
  std::vector<Point> ring_;
  std::map<StampKey, std::shared_ptr<const Stamp>> stamps_;  ///< These need no lock.
};

std::vector<LayerBulk> layer_bulks(const LayoutIndex& index, CellId top) {
  const Layout& layout = index.layout();
  const std::vector<double> by_length = placements_under(index, top, 1);
  const std::vector<double> by_area = placements_under(index, top, 2);
  const std::vector<double> by_count = placements_under(index, top, 0);
  std::vector<LayerBulk> bulks(layout.layer_count());
  for (CellId cell = 0; cell < by_area.size(); ++cell) {
    if (by_area[cell] == 0) continue;
    for (const CellShape& shape : layout.shapes(cell)) {
      const auto copies = static_cast<double>(index.repetition(shape.repetition).copies);
      const LayerBulk one = bulk_of(layout, shape);
      if (one.area <= 0) continue;
      LayerBulk& sum = checked_at(std::span(bulks), shape.layer);
      sum.area += one.area * copies * by_area[cell];
      sum.perimeter += one.perimeter * copies * by_length[cell];
      sum.shapes += copies * by_count[cell];
      sum.slenderness = std::max(sum.slenderness, one.perimeter * one.perimeter / (4 * one.area));
    }
  }
  return bulks;
}

LayoutRaster::LayoutRaster(const LayoutQuery& query)
    : query_(query), placements_(placements_under(query.index(), query.criteria().top, 0)) {}

void LayoutRaster::draw(const Box& window, Coverage& out) const { Drawer(*this, window, out).draw_top(); }

std::shared_ptr<const Stamp> LayoutRaster::stamp(const StampKey& key) const {
  if (const std::lock_guard lock(mutex_); stamps_.contains(key)) return stamps_[key];
  // Two threads may both make it, which is better than one waiting for the other.
  const auto [cell, levels, power] = key;
  const Box box = to_box(query_.index().cell(cell).bounds);
  const double step = std::ldexp(1, static_cast<int>(power));
  const auto pixels = [&](double length) {
    return static_cast<int>(std::clamp(std::ceil(length / step), 1., most_stamp_pixels));
  };
  Coverage coverage(pixels(size_of(box).x), pixels(size_of(box).y), query_.index().layout().layer_count());
  if (area(box) > 0) Drawer(*this, box, coverage).draw_whole(cell, levels);
  auto made = std::make_shared<const Stamp>(coverage);

  const std::lock_guard lock(mutex_);
  stamp_bytes_ += made->bytes();
  if (stamp_bytes_ > most_stamp_bytes) {
    stamps_.clear();
    stamp_bytes_ = made->bytes();
  }
  return stamps_[key] = made;
}

}  // namespace mullion::detail::layout
