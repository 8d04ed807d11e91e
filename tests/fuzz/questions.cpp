// What is asked of every source that opens, since a reader's mistake often shows only in a query.

#include <algorithm>

#include "engine/polygon/prepared_polygon.hpp"
#include "io/output/info_text.hpp"
#include "io/output/text_format.hpp"
#include "io/render/picture.hpp"
#include "io/text/encoding.hpp"
#include "io/text/shape_text.hpp"
#include "tests/fuzz/harness.hpp"

namespace mullion::detail::fuzz {
namespace {

/// A few bytes may describe more shapes than could ever be listed, and that is no fault.
constexpr std::uint64_t most_shapes = 2000;

class Questioner {
 public:
  Questioner(const Source& source, Trust trust, std::uint64_t choice)
      : source_(source), is_layout_(source.kind() == SourceKind::layout), trust_(trust), choice_(choice) {}

  void ask() {
    SourceInfo info = source_.info(options_);
    if (!info.top_cells.empty() && info.top.empty()) {
      options_.top = info.top_cells.back();
      info = source_.info(options_);
    }
    expect(is_utf8(info_as_json(source_.kind(), source_.crs(), info)), "a description is UTF-8");
    if (std::any_of(info.layers.begin(), info.layers.end(), [](const LayerInfo& layer) {
          return std::max(layer.count, layer.labels.value_or(0)) > most_shapes;
        })) {
      return;
    }
    if (trust_ == Trust::sound) source_.verify();
    choose_options();
    selection_ = source_.select(options_);
    format_ = geojson_sequence_format({{selection_->fields().begin(), selection_->fields().end()}});
    const auto [min, max] = selection_->extent();
    const Box window{choose(2) == 0 ? min : Point{min.x * 0.7 + max.x * 0.3, min.y * 0.7 + max.y * 0.3}, max};
    if (is_finite(window.min) && is_finite(window.max) && !is_empty(window) && ask_box(window))
      ask_more(window);
  }

 private:
  std::uint64_t choose(std::uint64_t ways) { return std::exchange(choice_, choice_ / ways) % ways; }

  void expect(bool holds, const char* promise) const { require(holds || trust_ == Trust::forged, promise); }

  void choose_options() {
    further_question_ = choose(4);
    options_.match = Match(choose(3));
    const std::uint64_t manner = choose(4);
    options_.segments = manner == 1;
    options_.clip = manner == 2;
    options_.labels = is_layout_;
  }

  void print(const Hit& hit) const {
    std::string text;
    format_->append(text, hit, {});
    append_wkt(text, hit.shape);
    expect(is_utf8(text), "a hit is UTF-8");
  }

  /// False if there are too many hits to go on.
  bool ask_box(const Box& window) const {
    std::uint64_t hits = 0;
    selection_->visit(window, [&](const Hit& hit) {
      if (hits < 20) print(hit);
      return ++hits < most_shapes;
    });
    if (hits == most_shapes) return false;
    expect(selection_->count(window) == hits, "a count is the number of hits");
    return true;
  }

  void ask_triangle(const Box& box) const {
    const PreparedPolygon window({{{NodeType::polygon, 1}, {NodeType::ring, 4}},
                                  {box.min, {box.max.x, box.min.y}, box.max, box.min},
                                  {}});
    std::uint64_t hits = 0;
    selection_->visit_polygon(window, [&](const Hit& /*hit*/) { return ++hits > 0; });
    expect(selection_->count_in_polygon(window) == hits, "a polygon's count is the number of its hits");
  }

  void ask_more(const Box& window) const {
    // A map is clipped to a polygon by GEOS, which isn't ours to fuzz.
    if (further_question_ == 0 && (is_layout_ || !options_.clip)) ask_triangle(window);
    if (further_question_ == 1 && std::abs(window.max.y) <= 90) {
      selection_->visit_nearest(window.max, {3}, [&](const Hit& hit, double /*distance*/) {
        print(hit);
        return true;
      });
    }
    if (further_question_ == 2 && is_layout_) {
      std::ignore = selection_->density(window);
      selection_->write_gds({&window, 1}, 20, [](std::string_view /*bytes*/) {});
    }
    if (further_question_ == 3 && is_layout_)
      draw_picture(source_, {.top = options_.top}, {.window = window, .size = 16, .has_footer = false},
                   silence());
    if (further_question_ == 3 && trust_ == Trust::forged) source_.verify();
  }

  const Source& source_;
  bool is_layout_;
  Trust trust_;
  std::uint64_t choice_;
  std::uint64_t further_question_ = 0;
  QueryOptions options_;
  std::unique_ptr<Selection> selection_;
  std::unique_ptr<TextFormat> format_;
};

}  // namespace

void question(const Source& source, Trust trust, std::uint64_t choice) {
  try {
    Questioner(source, trust, choice).ask();
  } catch (const DamagedData& error) {
    require(trust == Trust::forged, error.what());
  }
}

}  // namespace mullion::detail::fuzz
