#include "io/layout/gds/hit_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "engine/clip/cut.hpp"
#include "engine/clip/polygon_clipper.hpp"
#include "io/layout/gds/writer.hpp"
#include "io/layout/layer_names.hpp"
#include "io/source/polygon_clip.hpp"

namespace mullion::detail::layout {
namespace {

/// The parts of a ring within the window, each as one ring, since GDSII has no holes.
std::vector<Ring> parts_within(const Ring& ring, const Box& window) {
  Vertices shell;
  for (const Point& p : ring) shell.push_back({p, 0});
  std::vector<Ring> parts;
  for (const Polygon& piece : clip_polygon({shell}, window)) {
    if (piece.size() > 1) return {cut_ring(ring, window)};  // This keeps the cut that leads to each hole.
    parts.emplace_back(piece[0].begin(), piece[0].end());
  }
  return parts;
}

std::vector<Polygon> polygons_within(Ring ring, const PreparedPolygon& window) {
  ring.push_back(ring.front());
  const std::array<ShapeNode, 2> nodes{
      {{NodeType::polygon, 1}, {NodeType::ring, std::uint32_t(ring.size())}}};
  Shape left;
  clip_outline_to_polygon({nodes, ring}, window, left);
  std::vector<Polygon> polygons;
  std::size_t next = 0;
  for (const auto& [type, size] : left.nodes) {
    if (type == NodeType::polygon) polygons.emplace_back();
    if (type != NodeType::ring) continue;
    for (Vertex& vertex : polygons.back().emplace_back(size)) vertex = {left.points[next++], 0};
  }
  return polygons;
}

bool is_within(const Ring& ring, const Box& window) { return contains(window, bounds(ring)); }
bool is_within(const Ring& ring, const PreparedPolygon& window) {
  return window.ring_matches(ring, Match::inside);
}

std::vector<Layer> numbered_layers(const Layout& layout) {
  std::vector<Layer> layers = layout.layers();
  std::set<std::uint32_t> taken;
  for (const Layer& layer : layers) {
    if (layer.key != LayerKey::name) taken.insert(layer.number);
  }
  std::uint32_t next = 1;
  for (Layer& layer : layers) {
    while (taken.contains(next)) ++next;
    if (layer.key == LayerKey::name) layer.number = next++;
  }
  return layers;
}

class HitWriter {
 public:
  HitWriter(const Finder& finder, const std::string& name, const ByteSink& out)
      : finder_(finder),
        layout_(finder.layout()),
        layers_(numbered_layers(layout_)),
        out_(out),
        gds_(name, layout_.unit().micrometres()) {}

  /// Returns how many hits it holds.
  template <class AnyWindow>
  std::uint64_t add_cell(const std::string& name, const AnyWindow& window, const GdsRequest& request) {
    gds_.begin_cell(name);
    std::uint64_t written = 0;
    Ring ring;
    finder_.visit(window, [&](const PlacedShape& hit) {
      if (written == request.limit) return false;
      place(layout_, hit, ring);
      had_part_ = false;
      if (!request.clip || is_within(ring, window)) {
        add_whole(hit, ring);
        ++written;
      } else if (add_parts(gds_layer(hit.shape.layer), ring, window)) {
        ++written;
      } else if (had_part_) {
        request.on_loss();
      }
      if (gds_.size() > 1 << 16) out_(gds_.take());
      return true;
    });
    gds_.end_cell();
    return written;
  }

  void add_parent(const std::string& name, std::span<const std::string> children) {
    gds_.begin_cell(name);
    for (const std::string& child : children) gds_.reference(child, {0, 0});
    gds_.end_cell();
  }

  void finish() {
    gds_.end_library();
    out_(gds_.take());
  }

 private:
  GdsLayer gds_layer(LayerId id) {
    const Layer& layer = checked_at(std::span(layers_), id);
    if (std::max(layer.number, layer.datatype) > UINT16_MAX) {
      throw Error(
          fmt::format("layer {} can't be written as GDSII, whose numbers end at 65535", layer_key(layer)));
    }
    return {static_cast<std::uint16_t>(layer.number), static_cast<std::uint16_t>(layer.datatype)};
  }

  void add_whole(const PlacedShape& hit, const Ring& ring) {
    const GdsLayer layer = gds_layer(hit.shape.layer);
    if (hit.shape.kind == ShapeKind::label) {
      gds_.label(layer, narrowed(rounded(ring[0])), layout_.text(layout_.tag(hit.shape.tag).name));
    } else if (!add_ring(layer, ring)) {  // What has no area, such as a path without a width, is still a hit.
      gds_.polygon(layer, std::array{vertices_.front(), vertices_.back(), vertices_.back()});
    }
  }

  // These return whether anything was left to write.

  bool add_parts(GdsLayer layer, const Ring& ring, const Box& window) {
    bool any = false;
    for (const Ring& part : parts_within(ring, window)) any = add_ring(layer, part) || any;
    return any;
  }

  bool add_parts(GdsLayer layer, const Ring& ring, const PreparedPolygon& window) {
    bool any = false;
    for (Polygon& part : polygons_within(ring, window)) any = add_polygon(layer, std::move(part)) || any;
    return any;
  }

  /// GDSII has no holes, so the polygon is cut in two through each.
  bool add_polygon(GdsLayer layer, Polygon polygon) {
    const Ring shell = flat(polygon.front());
    for (; polygon.size() > 1; polygon.pop_back()) {
      const Box hole = bounds(flat(polygon.back()));
      if (hole.max.x - hole.min.x < 0.25) continue;  // Rounding would close it.
      Box left = bounds(shell);
      Box right = left;
      left.max.x = right.min.x = (hole.min.x + hole.max.x) / 2;
      bool any = false;
      for (const Box& half : {left, right}) {
        for (Polygon& part : clip_polygon(polygon, half)) any = add_polygon(layer, std::move(part)) || any;
      }
      return any;
    }
    return add_ring(layer, shell);
  }

  bool add_ring(GdsLayer layer, const Ring& ring) {
    had_part_ = true;
    vertices_.clear();
    for (const Point& p : ring) {
      const GridPoint vertex = narrowed(rounded(p));
      if (vertices_.empty() || vertices_.back() != vertex) vertices_.push_back(vertex);
    }
    if (vertices_.size() > 1 && vertices_.front() == vertices_.back()) vertices_.pop_back();
    if (vertices_.size() < 3) return false;
    if (vertices_.size() <= GdsWriter::max_polygon_vertices) {
      gds_.polygon(layer, vertices_);
    } else {
      add_halves(layer, ring);
    }
    return true;
  }

  /// For a ring that is too long for one record.
  void add_halves(GdsLayer layer, const Ring& ring) {
    Box low = bounds(ring);
    Box high = low;
    const auto axis = low.max.x - low.min.x >= low.max.y - low.min.y ? &Point::x : &Point::y;
    if (low.max.*axis - low.min.*axis < 2) throw Error("a polygon has too many vertices for GDSII");
    low.max.*axis = high.min.*axis = std::round((low.min.*axis + low.max.*axis) / 2);
    for (const Box& half : {low, high}) add_parts(layer, ring, half);
  }

  const Finder& finder_;
  const Layout& layout_;
  std::vector<Layer> layers_;
  const ByteSink& out_;
  GdsWriter gds_;
  std::vector<GridPoint> vertices_;
  bool had_part_ = false;  ///< Of the present hit, before rounding.
};

template <class AnyWindow>
std::uint64_t write_library(const Finder& finder, std::span<const AnyWindow> windows,
                            const GdsRequest& request, const ByteSink& out) {
  const CellId top = finder.query().criteria().top;
  const std::string name(top == no_cell ? "TOP" : finder.layout().cell_name(top));
  HitWriter writer(finder, name, out);
  std::vector<std::string> cells;
  std::uint64_t written = 0;
  for (const AnyWindow& window : windows) {
    cells.push_back(windows.size() == 1 ? name : fmt::format("{}_{}", name, cells.size()));
    written += writer.add_cell(cells.back(), window, request);
  }
  if (cells.size() != 1) writer.add_parent(name, cells);
  writer.finish();
  return written;
}

}  // namespace

std::uint64_t write_hits_as_gds(const Finder& finder, std::span<const Box> windows, const GdsRequest& request,
                                const ByteSink& out) {
  return write_library(finder, windows, request, out);
}

std::uint64_t write_hits_as_gds(const Finder& finder, const PreparedPolygon& window,
                                const GdsRequest& request, const ByteSink& out) {
  return write_library(finder, std::span(&window, 1), request, out);
}

void warn_of_gds_numbering(const Finder& finder, Reporter& reporter) {
  const std::vector<Layer> layers = numbered_layers(finder.layout());
  std::string chosen;
  for (const LayerSummary& summary : finder.layer_summaries()) {
    const Layer& layer = checked_at(std::span(layers), summary.layer);
    if (layer.key == LayerKey::name) chosen += fmt::format(", {} is {}/0", layer.name, layer.number);
  }
  if (!chosen.empty())
    reporter.warn("GDSII needs layer numbers, and --layer-map gave none for these: " + chosen.substr(2));
}

}  // namespace mullion::detail::layout
