#include "engine/clip/covered_area.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/clip/cut.hpp"
#include "engine/geometry/match.hpp"

namespace mullion::detail {
namespace {

constexpr std::size_t max_load_of_a_sweep = 32;

template <class Visit>
void for_each_edge(const Ring& ring, const Visit& visit) {
  for (std::size_t i = 0; i < ring.size(); ++i)
    visit(Segment{ring[i == 0 ? ring.size() - 1 : i - 1], ring[i]});
}

/// Shapes that are cut to a window.
struct Part {
  Box window;
  FilledShapes cover = {};
  bool is_full = false;
  std::size_t load = 0;  ///< Boxes, and edges of rings that aren't on the border.
};

Part cut(const FilledShapes& cover, const Box& window) {
  Part part{window};
  part.cover.boxes.reserve(cover.boxes.size());
  for (const Box& box : cover.boxes) {
    const Box piece = intersection(box, window);
    if (piece == window) return {window, {}, true};
    if (has_interior(piece)) part.cover.boxes.push_back(piece);
  }
  part.load = part.cover.boxes.size();
  for (const Ring& ring : cover.rings) {
    if (!overlaps(bounds(ring), window)) continue;
    Ring piece = cut_ring(ring, window);
    std::size_t inner_edges = 0;
    for_each_edge(piece, [&](const Segment& edge) { inner_edges += is_on_border(edge, window) ? 0 : 1; });
    if (inner_edges == 0 && std::abs(signed_area(piece)) > area(window) / 2) return {window, {}, true};
    if (inner_edges > 0) part.cover.rings.push_back(std::move(piece));
    part.load += inner_edges;
  }
  return part;
}

double y_at(const Segment& s, double x) { return s.a.y + (s.b.y - s.a.y) * ((x - s.a.x) / (s.b.x - s.a.x)); }

/// The x of every vertex, and of every crossing of two edges, in ascending order.
std::vector<double> slab_limits(const FilledShapes& cover) {
  std::vector<double> limits;
  std::vector<Segment> slanted;
  std::vector<Segment> edges;
  for (const Ring& ring : cover.rings) {
    for_each_edge(ring, [&](const Segment& edge) {
      limits.push_back(edge.a.x);
      if (edge.a.x != edge.b.x) (edge.a.y == edge.b.y ? edges : slanted).push_back(anchored(edge));
    });
  }
  for (const auto& [min, max] : cover.boxes) {
    limits.insert(limits.end(), {min.x, max.x});
    if (!slanted.empty()) edges.insert(edges.end(), {{min, {max.x, min.y}}, {{min.x, max.y}, max}});
  }
  for (const Segment& edge : slanted) {
    for (const Segment& other : edges) {
      const double left = std::max(edge.a.x, other.a.x);
      const double right = std::min(edge.b.x, other.b.x);
      if (left >= right) continue;
      const double left_gap = y_at(edge, left) - y_at(other, left);
      const double right_gap = y_at(edge, right) - y_at(other, right);
      if (left_gap * right_gap < 0)
        limits.push_back(left + (right - left) * (left_gap / (left_gap - right_gap)));
    }
    edges.push_back(edge);
  }
  std::sort(limits.begin(), limits.end());
  limits.erase(std::unique(limits.begin(), limits.end()), limits.end());
  return limits;
}

/// Measures vertical lines through a cover whose boxes are sorted by their lower edge.
class Ruler {
 public:
  explicit Ruler(const FilledShapes& cover) : cover_(cover) {}

  double covered_height(double x) {
    spans_.clear();
    for (const Box& box : cover_.boxes) {
      if (box.min.x <= x && x < box.max.x) spans_.emplace_back(box.min.y, box.max.y);
    }
    for (const Ring& ring : cover_.rings) add_spans(ring, x);
    if (!cover_.rings.empty()) std::sort(spans_.begin(), spans_.end());
    double height = 0;
    double reached = -infinity;
    for (const auto& [bottom, top] : spans_) {
      height += std::max(0.0, top - std::max(bottom, reached));
      reached = std::max(reached, top);
    }
    return height;
  }

 private:
  void add_spans(const Ring& ring, double x) {
    crossings_.clear();
    for_each_edge(ring, [&](const Segment& edge) {
      if ((edge.a.x <= x) != (edge.b.x <= x)) crossings_.emplace_back(y_at(edge, x), edge.a.x <= x ? 1 : -1);
    });
    std::sort(crossings_.begin(), crossings_.end());
    int winding = 0;
    for (std::size_t i = 0; i + 1 < crossings_.size(); ++i) {
      winding += crossings_[i].second;
      if (winding != 0) spans_.emplace_back(crossings_[i].first, crossings_[i + 1].first);
    }
  }

  const FilledShapes& cover_;
  std::vector<std::pair<double, double>> spans_;
  std::vector<std::pair<double, int>> crossings_;
};

double swept_area(FilledShapes& cover) {
  std::sort(cover.boxes.begin(), cover.boxes.end(),
            [](const Box& a, const Box& b) { return a.min.y < b.min.y; });
  const std::vector<double> limits = slab_limits(cover);
  Ruler ruler(cover);
  double sum = 0;
  for (std::size_t i = 1; i < limits.size(); ++i) {
    sum += (limits[i] - limits[i - 1]) * ruler.covered_height((limits[i - 1] + limits[i]) / 2);
  }
  return sum;
}

/// The two sides of the median vertex, along the axis on which more vertices lie clear of the border.
std::pair<Box, Box> halves(const Part& part) {
  const Box& window = part.window;
  std::vector<double> xs;
  std::vector<double> ys;
  const auto add = [&](const Point& p) {
    if (window.min.x < p.x && p.x < window.max.x) xs.push_back(p.x);
    if (window.min.y < p.y && p.y < window.max.y) ys.push_back(p.y);
  };
  const std::size_t stride = 1 + part.cover.boxes.size() / 64;  // A sample will do.
  for (std::size_t i = 0; i < part.cover.boxes.size(); i += stride) {
    add(part.cover.boxes[i].min);
    add(part.cover.boxes[i].max);
  }
  for (const Ring& ring : part.cover.rings) std::for_each(ring.begin(), ring.end(), add);
  if (xs.empty() && ys.empty()) xs.push_back((window.min.x + window.max.x) / 2);

  const bool by_x = xs.size() >= ys.size();
  std::vector<double>& values = by_x ? xs : ys;
  const auto median = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), median, values.end());
  Box low = window;
  Box high = window;
  (by_x ? low.max.x : low.max.y) = (by_x ? high.min.x : high.min.y) = *median;
  return {low, high};
}

/// `patience` is how many more halvings may fail to lessen the load, as all do among edges that coincide.
double measure(Part part, int patience) {
  if (part.is_full) return area(part.window);
  if (part.load <= max_load_of_a_sweep || patience == 0) return swept_area(part.cover);
  const auto [low, high] = halves(part);
  Part parts[] = {cut(part.cover, low), cut(part.cover, high)};
  part.cover = {};
  double sum = 0;
  for (Part& half : parts) {
    const int patience_left = half.load < part.load ? patience : patience - 1;
    sum += measure(std::move(half), patience_left);
  }
  return sum;
}

}  // namespace

double covered_area(const FilledShapes& cover, const Box& window) {
  constexpr int patience = 4;
  return has_interior(window) ? measure(cut(cover, window), patience) : 0;
}

}  // namespace mullion::detail
