// The indexes of segments and of points. Every query is a batch, with a row for each window or point.

#include <mutex>
#include <shared_mutex>

#include "apps/python/calls.hpp"
#include "engine/geometry/checks.hpp"
#include "engine/polygon/prepared_polygon.hpp"
#include "mullion/kd_tree.hpp"
#include "mullion/priority_search_tree.hpp"
#include "mullion/range_tree.hpp"
#include "mullion/segment_index.hpp"

namespace mullion::python {
namespace {

using Ids = std::vector<std::uint32_t>;

/// A view of an array that needs no GIL.
class Rows {
 public:
  explicit Rows(const Numbers& table) : numbers_(items_of(table)), width_(width_of(table)) {}

  [[nodiscard]] std::size_t size() const { return numbers_.size() / width_; }
  std::span<const double> operator[](std::size_t i) const { return numbers_.subspan(i * width_, width_); }

  /// The corners of a window.
  [[nodiscard]] std::span<const double> min(std::size_t i) const { return (*this)[i].first(width_ / 2); }
  [[nodiscard]] std::span<const double> max(std::size_t i) const { return (*this)[i].last(width_ / 2); }

 private:
  std::span<const double> numbers_;
  std::size_t width_;
};

template <class Find>
Integers ids_of_one(const Find& find) {
  Ids ids;
  released([&] { find(ids); });
  Integers array(static_cast<py::ssize_t>(ids.size()));
  std::copy(ids.begin(), ids.end(), array.mutable_data());
  return array;
}

/// The pairs, and the distance of each. `find(point, neighbours)` is the search.
template <class Find>
py::tuple nearest_of_each(const Numbers& points, const Find& find) {
  const Rows rows(points);
  std::vector<std::vector<Neighbour>> found(rows.size());
  const Integers pairs = pairs_of_each(rows.size(), [&](std::size_t i, Ids& ids) {
    find(rows[i], found[i]);
    ids.clear();
    for (const Neighbour& neighbour : found[i]) ids.push_back(neighbour.id);
  });
  Numbers distances(pairs.shape(1));
  double* out = distances.mutable_data();
  for (const std::vector<Neighbour>& neighbours : found) {
    for (const Neighbour& neighbour : neighbours) *out++ = neighbour.distance;
  }
  return py::make_tuple(pairs, distances);
}

/// Windows of which some are polygons or missing.
class MixedWindows {
 public:
  MixedWindows(std::span<const Box> boxes, const Outlines& outlines) : boxes_(boxes.begin(), boxes.end()) {
    released([&] { polygons_ = prepare(outlines, boxes_); });
  }

  void query(const SegmentIndex& index, std::size_t i, Ids& ids) const {
    if (polygons_[i]) return index.query(detail::PreparedPolygon::published(polygons_[i]), ids);
    boxes_[i] == detail::empty_box ? ids.clear() : index.query(boxes_[i], ids);
  }

 private:
  std::vector<Box> boxes_;
  Polygons polygons_;
};

/// Whether counting the hits first costs less than keeping them until their number is known.
bool are_large(const SegmentIndex& index, std::span<const Box> boxes) {
  constexpr std::size_t samples = 8;
  constexpr std::size_t many_hits = 20'000;
  if (boxes.size() < 4 * samples) return false;
  std::size_t hits = 0;
  for (std::size_t i = 0; i < samples; ++i) hits += index.count(boxes[i * boxes.size() / samples]);
  return hits > samples * many_hits;
}

Pairs pairs_of_boxes(const SegmentIndex& index, std::span<const Box> boxes) {
  if (are_large(index, boxes)) {
    Pairs pairs(index.count_batch(boxes));
    index.query_batch(boxes, [&](std::size_t i, auto ids) { pairs.fill(i, ids); });
    return pairs;
  }
  HitLists<std::uint32_t> hits(boxes.size());
  index.query_batch(boxes, [&](std::size_t i, auto ids) { hits.keep(i, ids); });
  return hits.pairs();
}

Integers segment_pairs(const SegmentIndex& index, const Numbers& windows, const Outlines& outlines) {
  const std::span<const Box> boxes = items_of<Box>(windows);
  if (!outlines.empty()) {
    const MixedWindows mixed(boxes, outlines);
    return pairs_of_each(boxes.size(), [&](std::size_t i, Ids& ids) { mixed.query(index, i, ids); });
  }
  return result_of_released([&] { return pairs_of_boxes(index, boxes); }).array();
}

Integers segment_counts(const SegmentIndex& index, const Numbers& windows, const Outlines& outlines) {
  const std::span<const Box> boxes = items_of<Box>(windows);
  if (!outlines.empty()) {
    const MixedWindows mixed(boxes, outlines);
    return array_of_each<std::int64_t>(boxes.size(), [&](std::size_t i) {
      Ids ids;
      mixed.query(index, i, ids);
      return ids.size();
    });
  }
  Integers counts(static_cast<py::ssize_t>(boxes.size()));
  released([&, out = counts.mutable_data()] { std::ranges::copy(index.count_batch(boxes), out); });
  return counts;
}

void bind_segment_index(py::module_& module) {
  bind_class<SegmentIndex>(module, "SegmentIndex")
      .def(py::init([](const Numbers& segments) {
        return result_of_released([&] { return SegmentIndex(items_of<Segment>(segments)); });
      }))
      .def("__len__", &SegmentIndex::size)
      .def("segments",
           [](const py::object& self) {
             const std::span<const Segment> segments = self.cast<const SegmentIndex&>().segments();
             return Numbers({segments.size(), std::size_t{4}},
                            reinterpret_cast<const double*>(segments.data()), self);
           })
      .def("query",
           [](const SegmentIndex& index, const Numbers& window) {
             return ids_of_one([&](Ids& ids) { index.query(items_of<Box>(window).front(), ids); });
           })
      .def("pairs", segment_pairs)
      .def("counts", segment_counts)
      .def("nearest", [](const SegmentIndex& index, const Numbers& points, std::size_t k, double reach) {
        return nearest_of_each(points, [&](auto p, auto& found) {
          index.nearest({p[0], p[1]}, k, found, reach);
        });
      });
}

/// Without the GIL, nothing else keeps an update from meeting a query. Each window sees one state of the
/// tree.
class SharedKdTree {
 public:
  explicit SharedKdTree(KdTree tree) : tree_(std::move(tree)) {}

  template <class Use>
  auto read(const Use& use) const {
    const std::shared_lock lock(mutex_);
    return use(tree_);
  }

  void query(Coordinates min, Coordinates max, Ids& ids) const {
    read([&](const KdTree& tree) { tree.query(min, max, ids); });
  }

  [[nodiscard]] std::size_t count(Coordinates min, Coordinates max) const {
    return read([&](const KdTree& tree) { return tree.count(min, max); });
  }

  [[nodiscard]] std::size_t size() const {
    return read([](const KdTree& tree) { return tree.size(); });
  }

  Integers insert(const Numbers& points) {
    const Rows rows(points);
    return ids_of_one([&](Ids& ids) {
      detail::check_points(width_of(points), items_of(points));  // All of them, or none.
      const std::unique_lock lock(mutex_);
      for (std::size_t i = 0; i < rows.size(); ++i) ids.push_back(tree_.insert(rows[i]));
    });
  }

  std::size_t erase(const Integers& array) {
    const std::span ids(array.data(), static_cast<std::size_t>(array.size()));
    return result_of_released([&] {
      const std::unique_lock lock(mutex_);
      std::size_t erased = 0;
      for (const std::int64_t id : ids) {
        if (std::in_range<std::uint32_t>(id) && tree_.erase(static_cast<std::uint32_t>(id))) ++erased;
      }
      return erased;
    });
  }

 private:
  mutable std::shared_mutex mutex_;
  KdTree tree_;
};

template <class Tree>
py::class_<Tree> bind_point_tree(py::module_& module, const char* name) {
  return bind_class<Tree>(module, name)
      .def("__len__", [](const Tree& tree) { return result_of_released([&] { return tree.size(); }); })
      .def("pairs",
           [](const Tree& tree, const Numbers& windows) {
             const Rows rows(windows);
             return pairs_of_each(
                 rows.size(), [&](std::size_t i, Ids& ids) { tree.query(rows.min(i), rows.max(i), ids); });
           })
      .def("counts", [](const Tree& tree, const Numbers& windows) {
        const Rows rows(windows);
        return array_of_each<std::int64_t>(
            rows.size(), [&](std::size_t i) { return tree.count(rows.min(i), rows.max(i)); });
      });
}

void bind_kd_tree(py::module_& module) {
  bind_point_tree<SharedKdTree>(module, "KdTree")
      .def(py::init([](const Numbers& points) {
        return result_of_released(
            [&] { return std::make_unique<SharedKdTree>(KdTree(width_of(points), items_of(points))); });
      }))
      .def("insert", &SharedKdTree::insert)
      .def("erase", &SharedKdTree::erase)
      .def("match",
           [](const SharedKdTree& shared, const std::vector<std::optional<double>>& pattern) {
             return ids_of_one([&](Ids& ids) {
               shared.read([&](const KdTree& tree) { tree.partial_match(pattern, ids); });
             });
           })
      .def("nearest", [](const SharedKdTree& shared, const Numbers& points, std::size_t k) {
        return nearest_of_each(points, [&](auto point, auto& found) {
          shared.read([&](const KdTree& tree) { tree.nearest(point, k, found); });
        });
      });
}

void bind_fixed_trees(py::module_& module) {
  bind_point_tree<RangeTree>(module, "RangeTree")
      .def(py::init([](const Numbers& points, const Numbers& weights) {
        return result_of_released(
            [&] { return RangeTree(width_of(points), items_of(points), items_of(weights)); });
      }))
      .def("sums", [](const RangeTree& tree, const Numbers& windows) {
        const Rows rows(windows);
        return array_of_each<double>(rows.size(),
                                     [&](std::size_t i) { return tree.sum(rows.min(i), rows.max(i)); });
      });

  bind_class<PrioritySearchTree>(module, "PrioritySearchTree")
      .def(py::init([](const Numbers& points) {
        return result_of_released([&] { return PrioritySearchTree(items_of<Point>(points)); });
      }))
      .def("__len__", &PrioritySearchTree::size)
      .def("pairs", [](const PrioritySearchTree& tree, const Numbers& windows) {
        const Rows rows(windows);
        return pairs_of_each(rows.size(), [&](std::size_t i, Ids& ids) {
          tree.query({rows[i][0], rows[i][2]}, rows[i][1], ids);
        });
      });
}

}  // namespace

void bind_indexes(py::module_& module) {
  bind_segment_index(module);
  bind_kd_tree(module);
  bind_fixed_trees(module);
}

}  // namespace mullion::python
