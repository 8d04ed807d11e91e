#include "engine/clip/faces.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "engine/geometry/match.hpp"

namespace mullion::detail {
namespace {

std::pair<double, double> key(const Point& p) { return {p.x, p.y}; }

bool comes_before(const FaceEdge& a, const FaceEdge& b) {
  return std::pair(key(a.from), key(a.to)) < std::pair(key(b.from), key(b.to));
}

/// Follows edges around each face, and parts the way into simple rings where it meets itself.
class RingTracer {
 public:
  explicit RingTracer(std::vector<FaceEdge> edges) : edges_(std::move(edges)) {
    std::sort(edges_.begin(), edges_.end(), comes_before);
    for (FaceEdge& edge : edges_) {  // An edge and its reverse enclose nothing.
      auto [reverse, end] =
          std::equal_range(edges_.begin(), edges_.end(), FaceEdge{edge.to, edge.from}, comes_before);
      reverse = std::find_if(reverse, end, [](const FaceEdge& other) { return !other.used; });
      if (!edge.used && reverse != end) edge.used = reverse->used = true;
    }
  }

  std::vector<Vertices> rings() && {
    for (FaceEdge& first : edges_) {
      if (first.used) continue;
      extend(first.from);
      for (FaceEdge* edge = &first; edge != nullptr; edge = next(*edge, first)) {
        edge->used = true;
        extend(edge->to);
      }
      way_.clear();
      positions_.clear();
    }
    return std::move(rings_);
  }

 private:
  /// The sharpest turn to the left, which keeps to the same face. Null when that is `first` again.
  FaceEdge* next(const FaceEdge& arriving, const FaceEdge& first) {
    const Point& at = arriving.to;
    const auto is_further_left = [&](const Point& a, const Point& b) {
      const int a_side = orientation(arriving.from, at, a);
      const int b_side = orientation(arriving.from, at, b);
      return a_side != b_side ? a_side > b_side : orientation(at, b, a) > 0;
    };
    auto edge = std::partition_point(edges_.begin(), edges_.end(),
                                     [&](const FaceEdge& e) { return key(e.from) < key(at); });
    FaceEdge* best = nullptr;
    for (; edge != edges_.end() && at == edge->from; ++edge) {
      if (edge->used && &*edge != &first) continue;
      if (best == nullptr || is_further_left(edge->to, best->to)) best = &*edge;
    }
    return best == &first ? nullptr : best;
  }

  void extend(const Vertex& vertex) {
    const auto [earlier, is_new] = positions_.try_emplace(key(vertex), way_.size());
    if (is_new) return way_.push_back(vertex);
    const std::size_t start = earlier->second;
    Vertices& ring = rings_.emplace_back(way_.begin() + static_cast<std::ptrdiff_t>(start), way_.end());
    ring.push_back(ring.front());
    for (; way_.size() > start + 1; way_.pop_back()) positions_.erase(key(way_.back()));
  }

  std::vector<FaceEdge> edges_;
  Vertices way_;
  std::map<std::pair<double, double>, std::size_t> positions_;  ///< Of the vertices in `way_`.
  std::vector<Vertices> rings_;
};

/// Gives each hole to the smallest shell around it. Nothing if one has none.
std::optional<std::vector<Polygon>> assembled(std::vector<Vertices> rings) {
  struct Shell {
    Ring ring;
    Box box;
    double area;
  };
  std::vector<Polygon> polygons;
  std::vector<Shell> shells;
  std::vector<Vertices> holes;
  for (Vertices& ring : rings) {
    const Ring points = flat(ring);
    const double ring_area = signed_area(points);
    if (ring_area > 0) {
      shells.push_back({points, bounds(points), ring_area});
      polygons.push_back({std::move(ring)});
    } else if (ring_area < 0) {
      holes.push_back(std::move(ring));
    }
  }
  for (Vertices& hole : holes) {
    const Box box = bounds(flat(hole));
    const Point probe{std::midpoint(hole[0].x, hole[1].x), std::midpoint(hole[0].y, hole[1].y)};
    std::optional<std::size_t> owner;
    for (std::size_t i = 0; i < shells.size(); ++i) {
      if (!contains(shells[i].box, box) || (owner && shells[*owner].area <= shells[i].area)) continue;
      if (shells.size() == 1 || ring_matches(shells[i].ring, {probe, probe}, Match::touches)) owner = i;
    }
    if (!owner) return std::nullopt;
    polygons[*owner].push_back(std::move(hole));
  }
  return polygons;
}

}  // namespace

std::optional<std::vector<Polygon>> trace_faces(std::vector<FaceEdge> edges) {
  return assembled(RingTracer(std::move(edges)).rings());
}

}  // namespace mullion::detail
