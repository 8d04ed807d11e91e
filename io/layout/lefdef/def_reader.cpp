#include "io/layout/lefdef/def_reader.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "io/layout/lefdef/lef_reader.hpp"
#include "io/layout/lefdef/net_reader.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail::layout {
namespace {

/// The sections that draw or define something. Each is a list of statements that start with a dash.
class SectionReader {
 public:
  SectionReader(Tokens& in, Design& design, std::size_t size)
      : in_(in), design_(design), builder_(design.builder()), nets_(in, design), size_(size) {}

  static bool is_next(const Tokens& in) {
    return in.next_is({"VIAS", "STYLES", "NONDEFAULTRULES", "COMPONENTS", "PINS", "BLOCKAGES", "FILLS",
                       "SPECIALNETS", "NETS"});
  }

  void read_section() {
    read_list("VIAS", [&] { read_via(); });
    read_list("STYLES", [&] { read_style(); });
    read_list("NONDEFAULTRULES", [&] { read_rule(); });
    read_list("COMPONENTS", [&] { read_component(); });
    read_list("PINS", [&] { read_pin(); });
    read_list("BLOCKAGES", [&] { read_areas(blockage_); });
    read_list("FILLS", [&] { read_areas(fill_); });
    read_list("SPECIALNETS", [&] { nets_.read_net(true); });
    read_list("NETS", [&] { nets_.read_net(false); });
  }

 private:
  template <class Read>
  void read_list(std::string_view keyword, const Read& read_item) {
    if (!in_.take(keyword)) return;
    if (!in_.next_is(";")) in_.word();  // The count, which tools often get wrong.
    in_.take(";");
    while (in_.take("-")) {
      read_item();
      in_.expect(";");
      design_.log().progress(in_.position(), size_);
    }
    in_.expect("END");
    in_.expect(keyword);
  }

  void read_via() {
    const std::string name = in_.name();
    const double units = design_.def_units();
    LefVia via;
    while (in_.take("+")) {
      if (in_.next_is({"RECT", "POLYGON"})) {
        const bool is_polygon = in_.next_is("POLYGON");
        in_.word();
        LefShape& shape = via.shapes.emplace_back(LefShape{LefShape::Kind::polygon, in_.name(), {}});
        design_.layer(shape.name);
        skip_to_points(in_);
        for (const Vector& p : design_.read_outline(in_, is_polygon))
          shape.points.push_back(design_.micrometres(p));
      } else if (!read_via_parameter(in_, units, via)) {
        skip_option(in_);
      }
    }
    design_.library().vias[name] = std::move(via);
  }

  void read_style() {
    in_.expect("STYLE");
    const std::uint32_t number = in_.count();
    nets_.add_style(number, design_.read_outline(in_, true));
  }

  void read_rule() {
    WidthRule& rule = design_.library().rules[in_.name()];
    for (; in_.take("+"); skip_option(in_)) {
      if (!in_.take("LAYER")) continue;
      const std::string layer = in_.name();
      if (in_.take("WIDTH")) rule[layer] = in_.number() / design_.def_units();
    }
  }

  /// Reads the option that places a component or a pin, if it is next.
  std::optional<Transform> read_placement() {
    if (!in_.take({"PLACED", "FIXED", "COVER", "UNPLACED"}) || !in_.next_is("(")) return std::nullopt;
    const Vector at = design_.read_points(in_).front();
    const std::optional<Orientation> orientation = read_orientation(in_);
    if (!orientation) in_.unexpected("an orientation");
    return Transform{*orientation, to_point(at)};
  }

  void read_component() {
    const TagId tag = design_.component(in_.name());
    const std::string model = in_.name();
    std::optional<Transform> placement;
    for (skip_option(in_); in_.take("+"); skip_option(in_)) {
      if (const std::optional<Transform> given = read_placement()) placement = given;
    }
    if (!placement) return design_.log().warn("left out a component that is not placed");
    const MacroCell* macro = design_.macro(model);
    if (macro == nullptr) return;
    // The point is where the lower left corner of the turned outline goes.
    const Vector corner = placed_bounds({placement->linear}, macro->outline).min;
    builder_.add_instance(design_.top(),
                          {macro->cell, rounded(placement->shift) - corner, placement->linear, 0, tag});
  }

  /// A shape on a layer, or with one point a via.
  struct PinShape {
    std::string name;
    std::vector<Vector> points;
  };

  struct Port {
    std::vector<PinShape> shapes;
    std::optional<Transform> placement;
  };

  void read_pin() {
    Tag tag{builder_.text(in_.name()), 0, Purpose::pin};
    std::vector<Port> ports(1);
    for (; in_.take("+"); skip_option(in_)) {
      if (in_.take("NET")) {
        tag.net = builder_.text(in_.name());
      } else if (in_.take("PORT")) {
        ports.emplace_back();
      } else if (in_.next_is({"LAYER", "POLYGON", "VIA"})) {
        ports.back().shapes.push_back(read_pin_shape());
      } else if (const std::optional<Transform> given = read_placement()) {
        ports.back().placement = given;
      }
    }
    const TagId id = builder_.add_tag(tag);
    for (Port& port : ports) draw(port, id);
  }

  PinShape read_pin_shape() {
    const bool is_via = in_.next_is("VIA");
    const bool is_polygon = in_.next_is("POLYGON");
    in_.word();
    std::string name = in_.name();
    skip_to_points(in_);
    return {std::move(name),
            is_via ? std::vector{design_.read_points(in_).front()} : design_.read_outline(in_, is_polygon)};
  }

  void draw(Port& port, TagId tag) {
    if (!port.placement && !port.shapes.empty())
      return design_.log().warn("left out a pin that is not placed");
    for (auto& [name, points] : port.shapes) {
      for (Vector& p : points) p = rounded((*port.placement)(to_point(p)));
      if (points.size() == 1) {
        design_.place_via(name, {no_cell, points[0], port.placement->linear, 0, tag});
      } else {
        builder_.add_shape(design_.top(), {design_.layer(name), design_.figure(points), 0, tag});
      }
    }
  }

  /// A blockage or a fill.
  void read_areas(TagId tag) {
    if (in_.take("VIA")) {
      const std::string via = in_.short_name();
      skip_to_points(in_);
      for (const Vector& at : design_.read_points(in_))
        design_.place_via(via, {no_cell, at, rigid_orientations[0], 0, tag});
      return;
    }
    std::optional<LayerId> layer;
    if (!in_.take("PLACEMENT")) {  // That only keeps cells away, and is on no layer.
      in_.expect("LAYER");
      layer = design_.layer(in_.name());
    }
    while (!in_.next_is({";", "-"})) {
      const bool is_polygon = in_.next_is("POLYGON");
      if (in_.take({"RECT", "POLYGON"})) {
        const Figure figure = design_.figure(design_.read_outline(in_, is_polygon));
        if (layer) builder_.add_shape(design_.top(), {*layer, figure, 0, tag});
      } else {
        in_.word();
      }
    }
  }

  Tokens& in_;
  Design& design_;
  LayoutBuilder& builder_;
  NetReader nets_;
  std::size_t size_;
  TagId blockage_ = builder_.add_tag({0, 0, Purpose::blockage});
  TagId fill_ = builder_.add_tag({0, 0, Purpose::fill});
};

class DefReader {
 public:
  DefReader(std::string_view text, Library library, ReadLog& log)
      : in_(text), size_(text.size()), library_(std::move(library)), log_(log) {}

  Layout read() && {
    try {
      while (read_statement()) {
      }
      if (!design_) begin_design(default_units);
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", in_.line(), error.what()));
    }
    if (!in_.at_end()) log_.warn("what follows END DESIGN was not read");
    return std::move(*design_).finish(name_);
  }

 private:
  static constexpr std::uint32_t default_units = 1000;

  /// False after END DESIGN.
  bool read_statement() {
    if (in_.at_end()) throw InputError("the file is truncated: it ends before END DESIGN");
    if (in_.take("END")) {
      if (SectionReader::is_next(in_))
        throw InputError("this section has no start; is a ';' missing before it?");
      return !in_.take("DESIGN") && !in_.word().empty();
    }
    if (SectionReader::is_next(in_)) {
      if (!design_) log_.warn("there is no UNITS statement; assuming 1,000 to a micron");
      if (!design_) begin_design(default_units);
      sections_->read_section();
    } else if (in_.take("UNITS")) {
      in_.expect("DISTANCE");
      in_.expect("MICRONS");
      if (design_) throw InputError("UNITS comes twice, or after coordinates");
      begin_design(read_units(in_));
    } else if (in_.take("DESIGN")) {
      name_ = in_.name();
    } else if (in_.take("VERSION")) {
      in_.word();
    } else {
      skip_statement();
    }
    return true;
  }

  void begin_design(std::uint32_t units) {
    sections_.emplace(in_, design_.emplace(std::move(library_), units, log_), size_);
  }

  /// The statements of other sections are skipped one by one, and their END after them.
  void skip_statement() {
    if (in_.take("HISTORY")) return in_.skip_free_text();
    if (in_.take("BEGINEXT")) return in_.skip_past("ENDEXT");
    if (in_.take("PROPERTYDEFINITIONS")) return in_.skip_past("END", "PROPERTYDEFINITIONS");
    const bool draws_nothing = in_.next_is({"-", ";", "NAMESCASESENSITIVE", "DIVIDERCHAR", "BUSBITCHARS",
                                            "TECHNOLOGY", "DIEAREA", "ROW", "TRACKS", "GCELLGRID", "REGIONS",
                                            "COMPONENTMASKSHIFT", "PINPROPERTIES", "SCANCHAINS", "GROUPS"});
    if (draws_nothing) return in_.skip_statement();
    log_.warn(fmt::format("skipped '{}', which Mullion doesn't read", valid_utf8(in_.peek().substr(0, 40))));
    in_.skip_unknown();
  }

  Tokens in_;
  std::size_t size_;
  Library library_;  ///< Until the design takes it.
  ReadLog& log_;
  std::string name_ = "TOP";
  std::optional<Design> design_;
  std::optional<SectionReader> sections_;
};

}  // namespace

Layout read_def(std::string_view text, Library library, ReadLog& log) {
  return DefReader(text, std::move(library), log).read();
}

}  // namespace mullion::detail::layout
