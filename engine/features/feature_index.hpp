// Which features meet a window? A BoxIndex over their bounds finds candidates, most of which the box alone
// settles. The rest get an exact test that looks only at the runs of vertices near the window.
//
//   const FeatureIndex index(shapes, FeatureIndex::build(shapes));
//   index.query(window, Match::touches, ids);
//
// For a window or two, leave out the trees: every feature is then tested, which costs less than a build.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/features/feature_shapes.hpp"
#include "engine/features/run_bounds.hpp"
#include "engine/geometry/match.hpp"

namespace mullion::detail {

class PreparedPolygon;

struct FeatureTrees {
  Blob boxes;  ///< A BoxIndex.
  Blob runs;   ///< RunBounds.
  Blob forms;  ///< A byte for each feature.
};

class FeatureIndex {
 public:
  static FeatureTrees build(const FeatureShapes& shapes);

  FeatureIndex(FeatureShapes shapes, std::optional<FeatureTrees> trees);

  [[nodiscard]] const FeatureShapes& shapes() const { return shapes_; }
  [[nodiscard]] const RunBounds& runs() const { return runs_; }
  [[nodiscard]] const std::optional<FeatureTrees>& trees() const { return trees_; }

  /// Appends the positions of the features that match, in a fixed order.
  void query(const Box& window, Match match, std::vector<std::uint32_t>& ids) const;
  void query(const PreparedPolygon& window, Match match, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t count(const Box& window, Match match) const;

 private:
  enum class Form : std::uint8_t {
    general,
    area,  ///< One ring.
    path,  ///< One point or line, so that its nodes needn't be read.
  };

  static Form form_of(const ShapeView& shape);

  template <class Window>
  void scan(const Window& window, Match match, std::vector<std::uint32_t>& ids) const;

  /// Moves some that surely touch the window to the front, and returns their number.
  std::size_t put_sure_ones_first(std::span<std::uint32_t> candidates, const Box& window) const;

  /// Moves the hits to the front, and returns their number.
  std::size_t keep_hits(std::span<std::uint32_t> candidates, const Box& window, Match match) const;
  [[nodiscard]] bool is_hit(std::uint32_t feature, const Box& window, Match match) const;

  FeatureShapes shapes_;
  std::optional<FeatureTrees> trees_;
  RunBounds runs_;
  std::span<const Box> boxes_;
  std::span<const Form> forms_;
};

}  // namespace mullion::detail
