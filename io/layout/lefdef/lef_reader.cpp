#include "io/layout/lefdef/lef_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "mullion/error.hpp"

namespace mullion::detail::layout {
namespace {

using Kind = LefShape::Kind;

/// Takes the widths from the text of a LEF58_WIDTH, LEF58_MINWIDTH or LEF58_WIDTHTABLE property.
void read_width_property(const std::string& text, LefLayer& layer) {
  for (Tokens in(text); !in.at_end();) {
    const bool is_width = in.next_is({"WIDTH", "WIDTHTABLE"});
    const bool is_minimum = in.next_is({"MINWIDTH", "WIDTHTABLE"});
    double least = 0;
    bool across = false;
    while (!in.at_end() && !in.take(";")) {
      across = across || in.next_is("WRONGDIRECTION");
      const std::optional<double> value = parse_real(in.word());
      if (value && (least == 0 || *value < least)) least = *value;
    }
    if (is_width) (across ? layer.width.across : layer.width.preferred) = least;
    if (is_minimum) (across ? layer.min_width.across : layer.min_width.preferred) = least;
  }
}

class LefReader {
 public:
  LefReader(Tokens& in, Library& library, ReadLog& log) : in_(in), library_(library), log_(log) {}

  void read_statement() {
    if (in_.take("LAYER")) return read_layer();
    if (in_.take("VIA")) return read_via();
    if (in_.take("MACRO")) return read_macro();
    if (in_.take("NONDEFAULTRULE")) return read_rule();
    if (in_.take("BEGINEXT")) return in_.skip_past("ENDEXT");
    if (in_.take({"VIARULE", "SITE", "ARRAY"})) return skip_block(in_.name());
    for (const std::string_view section :
         {"PROPERTYDEFINITIONS", "SPACING", "IRDROP", "NOISETABLE", "CORRECTIONTABLE"}) {
      if (in_.take(section)) return in_.skip_past("END", section);
    }
    if (in_.take("END")) {  // Of UNITS, of an unknown section, or of one of several joined libraries.
      in_.word();
    } else if (in_.take("DATABASE")) {
      in_.expect("MICRONS");
      library_.units.push_back(read_units(in_));
    } else if (!in_.take("UNITS")) {
      in_.skip_unknown();
    }
  }

 private:
  void skip_block(const std::string& name) {
    do in_.skip_past("END");
    while (in_.name() != name);
  }

  /// Takes the END of a block, if that is next.
  bool ends(const std::string& name) {
    if (!in_.take("END")) return false;
    if (lower_case(in_.name()) != lower_case(name)) throw InputError("expected the END of " + name);
    return true;
  }

  Point point() {
    const bool parenthesised = in_.take("(");
    const Point p{in_.number(), in_.number()};
    if (parenthesised) in_.expect(")");
    return p;
  }

  void read_layer() {
    using Type = LefLayer::Type;
    const std::string name = in_.name();
    if (in_.take(";")) return;  // A statement of an unknown section.
    LefLayer layer;
    for (; !ends(name); in_.skip_statement()) {
      if (in_.take("TYPE")) {
        if (in_.next_is({"ROUTING", "MASTERSLICE"})) layer.type = Type::conductor;
        if (in_.next_is("CUT")) layer.type = Type::cut;
        if (in_.next_is("OVERLAP")) layer.type = Type::overlap;
      } else if (in_.take("DIRECTION")) {
        layer.is_horizontal = in_.next_is("HORIZONTAL");
      } else if (in_.take("WIDTH")) {
        layer.width.preferred = in_.number();
      } else if (in_.take("MINWIDTH")) {
        layer.min_width.preferred = in_.number();
      } else if (in_.take({"ACCURRENTDENSITY", "DCCURRENTDENSITY"})) {
        in_.word();  // A table has a WIDTH statement of its own.
        if (in_.next_is({"FREQUENCY", "WIDTH", "CUTAREA"})) in_.skip_past("TABLEENTRIES");
      } else if (in_.take("PROPERTY")) {
        read_properties(layer);
      }
    }
    library_.layer_orders.back().push_back(name);
    LefLayer& known = library_.layers.try_emplace(name, layer).first->second;
    // Libraries of cells often list the layers again, without their rules.
    if (known.width.preferred == 0 && layer.type != Type::other) known = layer;
  }

  void read_properties(LefLayer& layer) {
    while (!in_.next_is(";")) {
      if (in_.take({"LEF58_WIDTH", "LEF58_MINWIDTH", "LEF58_WIDTHTABLE"})) {
        read_width_property(in_.name(), layer);
      } else {
        in_.word();
      }
    }
  }

  void read_via() {
    const std::string name = in_.name();
    while (in_.take({"DEFAULT", "GENERATED", "TOPOFSTACKONLY"})) {
    }
    LefVia via;
    for (Pen pen; !ends(name); end_geometry()) {
      if (!read_via_parameter(in_, 1, via)) read_geometry(pen, via.shapes);
    }
    library_.vias.try_emplace(name, std::move(via));
  }

  void read_rule() {
    const std::string name = in_.name();
    WidthRule rule;
    while (!in_.take("END")) {
      if (in_.take("VIA")) {
        read_via();
      } else if (in_.take("SPACING")) {
        in_.skip_past("END", "SPACING");
      } else if (in_.take("LAYER")) {
        for (const std::string layer = in_.short_name(); !ends(layer); in_.skip_statement()) {
          if (in_.take("WIDTH")) rule[layer] = in_.number();
        }
      } else {
        in_.skip_statement();
      }
    }
    if (!in_.at_end() && !in_.next_is(";") && Tokens(in_).name() == name)
      in_.word();  // Only here is it optional.
    library_.rules.try_emplace(name, std::move(rule));
  }

  void read_macro() {
    const std::string name = in_.name();
    LefMacro macro;
    while (!ends(name)) {
      if (in_.take("PIN")) {
        read_pin(macro.parts.emplace_back(MacroPart{Purpose::pin, in_.name()}));
      } else if (in_.take("OBS")) {
        read_port(macro.parts.emplace_back(MacroPart{Purpose::obstruction, ""}));
      } else if (in_.take("DENSITY")) {
        in_.skip_past("END");
      } else if (in_.take("TIMING")) {
        in_.skip_past("END", "TIMING");
      } else {
        if (in_.take("ORIGIN")) macro.origin = point();
        if (in_.take("SIZE")) {
          macro.size.x = in_.number();
          in_.expect("BY");
          macro.size.y = in_.number();
        }
        in_.skip_statement({"ORIGIN", "SIZE", "PIN", "OBS"});
      }
    }
    if (!library_.macros.try_emplace(name, std::move(macro)).second) {
      log_.warn("a macro is defined again, and its first definition is used");
    }
  }

  void read_pin(MacroPart& pin) {
    while (!ends(pin.name)) {
      if (in_.take("PORT")) {
        read_port(pin);
      } else {
        in_.skip_statement();
      }
    }
  }

  void read_port(MacroPart& part) {
    for (Pen pen; !in_.take("END"); end_geometry()) read_geometry(pen, part.shapes);
  }

  /// What earlier statements have set for the next shape.
  struct Pen {
    std::string layer;
    std::optional<double> width;
  };

  /// Reads a statement up to its semicolon at most.
  void read_geometry(Pen& pen, std::vector<LefShape>& shapes) {
    if (in_.take("LAYER")) pen = {in_.short_name(), {}};
    if (in_.take("WIDTH")) pen.width = in_.number();
    if (in_.take("RECT")) shapes.push_back(read_shape(Kind::rectangle, pen, 2));
    if (in_.take("POLYGON")) shapes.push_back(read_shape(Kind::polygon, pen, 3));
    if (in_.take("PATH")) shapes.push_back(read_shape(Kind::path, pen, 1));
    if (in_.take("VIA")) shapes.push_back(read_shape(Kind::via, pen, 1));
  }

  void end_geometry() { in_.skip_statement({"LAYER", "WIDTH", "RECT", "POLYGON", "PATH", "VIA"}); }

  LefShape read_shape(Kind kind, const Pen& pen, std::size_t least_points) {
    if (kind != Kind::via && pen.layer.empty()) throw InputError("a shape comes before any LAYER");
    LefShape shape{kind, pen.layer, {}, pen.width};
    in_.take("ITERATE");  // It comes before the mask of a via, and after that of a shape.
    if (in_.take("MASK")) in_.word();
    in_.take("ITERATE");
    const bool has_any_number = kind == Kind::polygon || kind == Kind::path;
    while (shape.points.size() < least_points || (has_any_number && !in_.next_is({";", "DO"}))) {
      shape.points.push_back(point());
    }
    if (kind == Kind::via) shape.name = in_.name();
    if (in_.take("DO")) {
      shape.columns = in_.count();
      in_.expect("BY");
      shape.rows = in_.count();
      in_.expect("STEP");
      shape.step = point();
    }
    if (!in_.next_is(";")) in_.unexpected("';'");
    return shape;
  }

  Tokens& in_;
  Library& library_;
  ReadLog& log_;
};

}  // namespace

void read_lef(std::string_view text, Library& library, ReadLog& log) {
  library.layer_orders.emplace_back();
  Tokens in(text);
  try {
    for (LefReader reader(in, library, log); !in.at_end(); log.progress(in.position(), text.size())) {
      reader.read_statement();
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("line {}: {}", in.line(), error.what()));
  }
}

bool read_via_parameter(Tokens& in, double units, LefVia& via) {
  if (!in.next_is(
          {"CUTSIZE", "CUTSPACING", "ORIGIN", "ENCLOSURE", "OFFSET", "LAYERS", "ROWCOL", "PATTERN"})) {
    return false;
  }
  ViaRule& rule = via.rule ? *via.rule : via.rule.emplace();
  const auto pair = [&] { return Point{in.number() / units, in.number() / units}; };
  if (in.take("CUTSIZE")) rule.cut_size = pair();
  if (in.take("CUTSPACING")) rule.cut_spacing = pair();
  if (in.take("ORIGIN")) rule.origin = pair();
  if (in.take("ENCLOSURE")) rule.enclosures = {pair(), pair()};
  if (in.take("OFFSET")) rule.offsets = {pair(), pair()};
  if (in.take("LAYERS")) rule.layers = {in.short_name(), in.short_name(), in.short_name()};
  if (in.take("PATTERN")) rule.pattern = in.name();
  if (in.take("ROWCOL")) {
    rule.rows = in.count();
    rule.columns = in.count();
  }
  return true;
}

std::uint32_t read_units(Tokens& in) {
  const double units = in.number();
  if (!(units >= 1 && units <= 1e6) || units != std::floor(units)) {
    throw InputError("the units to a micron must be a whole number from 1 to 1,000,000");
  }
  return static_cast<std::uint32_t>(units);
}

}  // namespace mullion::detail::layout
