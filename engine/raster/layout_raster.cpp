#include "engine/raster/layout_raster.hpp"

#include <cmath>
#include <unordered_map>

#include "engine/geometry/ring.hpp"
#include "engine/layout/walk.hpp"
#include "engine/raster/layer_bulks.hpp"

namespace mullion::detail::layout {
namespace {

constexpr double least_stamped_placements = 16;
constexpr double least_stamped_shapes_per_pixel = 256;
constexpr double most_stamp_pixels = 1 << 15;
constexpr std::size_t most_stamp_bytes = std::size_t{128} << 20;

/// A small cell that is placed very often is drawn once for each of so many places across a pixel, and as
/// many up.
constexpr int phases = 16;
constexpr double least_repeated_placements = 4096;
constexpr double most_repeated_pixels = 40;

/// Fewer copies of an array in a pixel are drawn one by one.
constexpr std::int64_t least_clump = 16;

Point size_of(const Box& box) { return {box.max.x - box.min.x, box.max.y - box.min.y}; }

/// What cells leave at one scale, by cell, orientation and phase.
using Repeats = std::unordered_map<std::int64_t, std::vector<Coverage::Mark>>;

/// Neighbouring copies of an array, to be drawn as one.
struct Clump {
  WideBox offsets;
  double copies;

  [[nodiscard]] Vector middle() const {
    return {(offsets.min.x + offsets.max.x) / 2, (offsets.min.y + offsets.max.y) / 2};
  }
};

}  // namespace

/// One walk down the hierarchy.
class LayoutRaster::Drawer : Walk {
 public:
  Drawer(const LayoutRaster& raster, const Box& window, Coverage& out, Repeats& repeats)
      : Walk(raster.query_, window),
        raster_(raster),
        out_(out),
        repeats_(repeats),
        origin_(window.min),
        scale_{out.width() / size_of(window).x, out.height() / size_of(window).y} {}

  void draw_top() {
    if (Frame top; enter_top(top)) draw_cell(top);
  }

  void draw_whole(CellId cell, const Transform& transform, std::uint32_t levels) {
    const CellSummary& summary = index_.cell(cell);
    depth_ = levels;
    draw_cell({{cell, transform, {}, 0}, &summary, 0, summary.bounds, true});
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
    for_each_entry(frame, group, Order::fixed, [&](const Entry& entry) {
      visit(entry);
      return true;
    });
  }

  /// Visits the copies of `box` that meet the window. Clumps are a pixel wide for what can be smeared over
  /// them, and otherwise too narrow to tell from one copy.
  template <class Visit>
  void for_each_clump(const Frame& frame, RepetitionId id, const WideBox& box, bool smears,
                      const Visit& visit) {
    const Repetition& fine = checked_at(layout_.repetitions(), id);
    const double width = std::min((smears ? 1 : 1. / 64) / scale_of(frame.transform), 0x1p30);
    const auto copies_within = [&](const GridPoint& step, std::uint32_t count) {
      const double fitting = width / std::max({std::abs(1.0 * step.x), std::abs(1.0 * step.y), 1e-9});
      return static_cast<std::int64_t>(std::max(1., std::min<double>(fitting, count)));
    };
    const std::int64_t columns = copies_within(fine.column_step, fine.columns);
    const std::int64_t rows = copies_within(fine.row_step, fine.rows);
    if (fine.offsets != 0 || columns * rows < least_clump ||
        std::max(fine.columns, fine.rows) > max_array_side) {
      for_each_copy(frame, id, box, Order::fixed, [&](const Run& run) {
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

  /// The share of a box of pixels that an area in the frame's cell makes.
  [[nodiscard]] double share_of(const Frame& frame, double steps, const Box& pixels) const {
    const double magnification = frame.transform.linear.magnification;
    return steps * magnification * magnification * scale_.x * scale_.y / area(pixels);
  }

  void draw_cell(const Frame& frame) {
    const std::span<const CellShape> shapes = layout_.shapes(frame.cell);
    for (const Group* group : {&frame.summary->rectangles, &frame.summary->other_shapes}) {
      for_each(frame, *group, [&](const Entry& entry) {
        const CellShape& shape = checked_at(shapes, entry.item);
        if (!query_.wants(shape.layer)) return;
        if (entry.copy == Entry::all_copies) return draw_array(frame, shape);
        draw_shape(frame, shape, entry.box);
      });
    }
    if (frame.level == depth_) return;
    const std::span<const Instance> instances = layout_.instances(frame.cell);
    for_each(frame, frame.summary->instances, [&](const Entry& entry) {
      const Instance& instance = checked_at(instances, entry.item);
      if (query_.total(instance.cell) == 0) return;
      if (entry.copy == Entry::all_copies) return draw_array(frame, instance, entry);
      draw_instance(frame, instance, offset_of(entry, instance.repetition));
    });
  }

  void draw_shape(const Frame& frame, const CellShape& shape, const GridBox& box) {
    if (shape.outline == 0 && is_upright(frame.transform)) {
      return out_.add_box(shape.layer, in_pixels(frame.transform, to_box(box)));
    }
    place(layout_, {frame, shape, box}, ring_);
    for (Point& p : ring_) p = in_pixels(p);
    out_.add_ring(shape.layer, ring_);
  }

  void draw_array(const Frame& frame, const CellShape& shape) {
    const WideBox box = widened(shape.box);
    const bool smears =
        (shape.outline == 0 && is_upright(frame.transform)) || is_speck(frame.transform, to_box(box));
    const double each = bulk_of(layout_, shape).area;
    for_each_clump(frame, shape.repetition, box, smears, [&](const Clump& clump) {
      if (clump.copies == 1 || !smears) {
        return draw_shape(frame, shape, narrowed(box + clump.middle()));
      }
      const Box pixels = in_pixels(frame.transform, to_box(swept(box, clump.offsets)));
      out_.add_tint(shape.layer, pixels, share_of(frame, clump.copies * each, pixels));
    });
  }

  void draw_array(const Frame& frame, const Instance& instance, const Entry& entry) {
    const WideBox box = unmoved_box(entry, instance.repetition);
    const bool smears = is_speck(frame.transform, to_box(box));
    const Transform inner = layout_.transform(instance, {0, 0});
    const double each = area(to_box(index_.cell(instance.cell).bounds)) * inner.linear.magnification *
                        inner.linear.magnification;
    for_each_clump(frame, instance.repetition, box, smears, [&](const Clump& clump) {
      if (clump.copies == 1 || !smears) {
        return draw_instance(frame, instance, clump.middle());
      }
      if (instance.cell >= frame.cell) throw_damaged("cells are out of order");
      const Box pixels = in_pixels(frame.transform, to_box(swept(box, clump.offsets)));
      stamp_of(instance.cell, frame.level + 1, scale_of(frame.transform * inner))
          .smear(pixels, share_of(frame, clump.copies * each, pixels), out_);
    });
  }

  void draw_instance(const Frame& parent, const Instance& instance, const Vector& offset) {
    Frame frame;
    if (!enter(parent, instance, offset, frame)) return;
    if (!pays_to_stamp(frame)) return pays_to_repeat(frame) ? repeat(frame) : draw_cell(frame);
    const Box box = to_box(frame.summary->bounds);
    const Stamp& stamp = stamp_of(frame.cell, frame.level, scale_of(frame.transform));
    if (is_upright(frame.transform)) {
      return stamp.press({in_pixels(frame.transform(box.min)), in_pixels(frame.transform(box.max))},
                         frame.transform.linear.cos == 0, out_);
    }
    const Box pixels = in_pixels(frame.transform, box);
    stamp.smear(pixels, share_of(frame, area(box), pixels), out_);
  }

  // These two depend on the scale and not on the window, so that neighbouring windows agree.

  [[nodiscard]] bool pays_to_stamp(const Frame& frame) const {
    if (raster_.placements_[frame.cell] < least_stamped_placements) return false;
    const Box box = to_box(frame.summary->bounds);
    const double scale = scale_of(frame.transform);
    const Point size{size_of(box).x * scale, size_of(box).y * scale};
    return static_cast<double>(query_.total(frame.cell)) >=
               least_stamped_shapes_per_pixel * std::max(size.x * size.y, 0.1) &&
           16 * (size.x + 1) * (size.y + 1) * std::max(1., frame.summary->layers / 32.) <=
               most_stamp_pixels &&
           (is_upright(frame.transform) || is_speck(frame.transform, box));
  }

  [[nodiscard]] bool pays_to_repeat(const Frame& frame) const {
    if (raster_.placements_[frame.cell] < least_repeated_placements || !frame.transform.rigid ||
        query_.total(frame.cell) < 8 || depth_ - frame.level < frame.summary->height) {
      return false;
    }
    const Point size = size_of(in_pixels(frame.transform, to_box(frame.summary->bounds)));
    return std::min(size.x, size.y) >= 4. / phases && (size.x + 1) * (size.y + 1) <= most_repeated_pixels;
  }

  /// Moves the cell to the nearest phase, and copies what it leaves there.
  void repeat(const Frame& frame) {
    const Box box = frame.transform(to_box(frame.summary->bounds));
    const Point corner = in_pixels(box.min);
    // The fraction keeps cells on a round grid away from the line between two phases.
    const Vector place{truncated(std::floor(corner.x * phases + 0.4871)),
                       truncated(std::floor(corner.y * phases + 0.4871))};
    const Vector phase{place.x & (phases - 1), place.y & (phases - 1)};
    const auto orientation =
        std::ranges::find(rigid_orientations, frame.transform.linear) - rigid_orientations.begin();
    const std::int64_t key =
        ((std::int64_t{frame.cell} * 8 + orientation) * phases + phase.x) * phases + phase.y;
    auto known = repeats_.find(key);
    if (known == repeats_.end()) {
      Coverage own(static_cast<int>(size_of(box).x * scale_.x) + 2,
                   static_cast<int>(size_of(box).y * scale_.y) + 2, out_.layers());
      const Point origin{box.min.x - to_point(phase).x / phases / scale_.x,
                         box.min.y - to_point(phase).y / phases / scale_.y};
      // Our window may leave out some of the cell, and the next copy may need it.
      Drawer(raster_, {origin, {origin.x + own.width() / scale_.x, origin.y + own.height() / scale_.y}}, own,
             repeats_)
          .draw_whole(frame.cell, frame.transform, frame.summary->height);
      known = repeats_.emplace(key, own.marks()).first;
    }
    out_.add_marks(known->second, static_cast<int>((place.x - phase.x) / phases),
                   static_cast<int>((place.y - phase.y) / phases));
  }

  /// Its pixels are a half to a quarter as wide as ours, or finer if that is cheap.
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
  Repeats& repeats_;
  Point origin_;
  Point scale_;
  std::uint32_t depth_ = criteria_.depth;
  std::vector<Point> ring_;
  std::map<StampKey, std::shared_ptr<const Stamp>> stamps_;  ///< These need no lock.
};

LayoutRaster::LayoutRaster(const LayoutQuery& query)
    : query_(query), placements_(placements_under(query.index(), query.criteria().top, 0)) {}

void LayoutRaster::draw(const Box& window, Coverage& out) const {
  Repeats repeats;
  Drawer(*this, window, out, repeats).draw_top();
}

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
  Repeats repeats;
  if (area(box) > 0) Drawer(*this, box, coverage, repeats).draw_whole(cell, {}, levels);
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
