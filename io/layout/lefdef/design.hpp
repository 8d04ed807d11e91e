// The layout that a DEF is read into. It draws each of the library's vias and macros when it is first used,
// and keeps the names that no LEF defines, so that one message can list them all.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/layout/builder.hpp"
#include "io/layout/lefdef/library.hpp"
#include "io/layout/lefdef/tokens.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

struct ViaCell {
  CellId cell;
  std::vector<std::string> conductors;  ///< The layers that it joins, up to the third.
};

struct MacroCell {
  CellId cell;
  GridBox outline;
};

/// In grid steps.
struct WireWidth {
  std::int64_t horizontal;
  std::int64_t vertical;
};

class Design {
 public:
  /// The grid is the coarsest that holds both the DEF's units and the LEFs'.
  Design(Library library, std::uint32_t def_units, ReadLog& log);

  LayoutBuilder& builder() { return builder_; }
  Library& library() { return library_; }
  ReadLog& log() { return log_; }
  [[nodiscard]] CellId top() const { return top_; }
  [[nodiscard]] double def_units() const { return def_units_; }

  [[nodiscard]] Point micrometres(const Vector& v) const {
    return {static_cast<double>(v.x) / steps_per_micrometre_,
            static_cast<double>(v.y) / steps_per_micrometre_};
  }

  // These read the DEF's numbers, and give grid steps.
  std::int64_t read_length(Tokens& in) { return steps(in.number() / def_units_); }
  /// Reads "( x y". A star repeats the coordinate of `last`.
  Vector read_open_point(Tokens& in, const Vector& last);
  std::vector<Vector> read_points(Tokens& in);
  /// Reads two corners or more vertices, and requires the number that `is_polygon` says.
  std::vector<Vector> read_outline(Tokens& in, bool is_polygon);

  /// Two points are a rectangle's corners.
  Figure figure(std::span<const Vector> outline);

  /// For a layer that the DEF itself draws on.
  LayerId layer(const std::string& name);
  /// The tag of the component with this name, which nets may mention before it is placed.
  TagId component(const std::string& name);
  /// Null if it is unknown.
  const ViaCell* via(const std::string& name);
  const MacroCell* macro(const std::string& name);
  /// `rule` is a non-default rule, or empty.
  WireWidth wire_width(const std::string& layer, const std::string& rule);

  void place_via(const std::string& name, NewInstance instance);

  /// Throws InputError if any name was unknown.
  [[nodiscard]] Layout finish(const std::string& name) &&;

 private:
  std::int64_t steps(double micrometres);
  Vector steps(const Point& p) { return {steps(p.x), steps(p.y)}; }
  [[nodiscard]] LefLayer::Type layer_type(const std::string& name) const;
  void draw(CellId cell, const LefShape& shape, TagId tag);
  void draw(CellId cell, const ViaRule& rule, TagId tag);
  CellId add_cell(const std::string& name);

  Library library_;
  ReadLog& log_;
  double def_units_;
  double steps_per_micrometre_;
  LayoutBuilder builder_;
  CellId top_;
  ByName<ViaCell> vias_;
  ByName<MacroCell> macros_;
  std::unordered_map<TextId, TagId> components_;
  ByName<std::set<std::string>> unknown_;  ///< By their kind.
  std::set<std::string> layers_outside_lef_;
  std::uint64_t cut_blocks_ = 0;
};

/// Reads N, S, E, W, FN, FS, FE or FW, if one is next.
std::optional<Orientation> read_orientation(Tokens& in);

/// Takes what may stand between a layer's name and its points: a mask, a spacing and the like.
void skip_to_points(Tokens& in);

/// Takes what is left of an option, up to the next plus sign or semicolon, or a dash where that is missing.
void skip_option(Tokens& in);

}  // namespace mullion::detail::layout
