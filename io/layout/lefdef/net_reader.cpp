#include "io/layout/lefdef/net_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mullion::detail::layout {
namespace {

bool take_wiring_keyword(Tokens& in) { return in.take({"ROUTED", "FIXED", "COVER", "NOSHIELD"}); }

}  // namespace

void NetReader::read_net(bool is_special) {
  is_special_ = is_special;
  const bool is_nameless = in_.take("MUSTJOIN");  // A request to the router, whose pin is on another net.
  if (is_nameless) in_.skip_past(")");
  net_ = is_nameless ? 0 : builder_.text(in_.name());
  wire_tag_ = builder_.add_tag({0, net_, Purpose::wire});
  via_tag_ = builder_.add_tag({0, net_, Purpose::none});
  read_connections();
  rule_ = design_.library().rules.empty() ? "" : find_rule();
  while (in_.take("+")) read_option();
}

void NetReader::read_connections() {
  while (in_.take("(")) {
    const std::string component = in_.name();
    const TextId pin = builder_.text(in_.name());
    in_.skip_past(")");
    if (component == "PIN" || component == "VPIN") continue;  // A pin of the design names its net itself.
    builder_.connect({component == "*" ? 0 : design_.component(component), pin, net_});
  }
}

/// The rule holds for the whole net, though it may follow the wiring.
std::string NetReader::find_rule() const {
  for (Tokens ahead = in_; !ahead.at_end() && !ahead.next_is(";");) {
    if (ahead.word() == "+" && ahead.take("NONDEFAULTRULE")) return ahead.short_name();
  }
  return "";
}

void NetReader::read_option() {
  const bool is_shield = in_.take("SHIELD");
  if (is_shield) in_.name();
  if (is_shield || take_wiring_keyword(in_)) return read_wiring(rule_);
  if (in_.take("SUBNET")) return read_subnet();
  if (in_.next_is({"RECT", "POLYGON"})) {
    const bool is_polygon = in_.next_is("POLYGON");
    in_.word();
    const LayerId layer = design_.layer(in_.name());
    skip_to_points(in_);
    builder_.add_shape(design_.top(),
                       {layer, design_.figure(design_.read_outline(in_, is_polygon)), 0, wire_tag_});
  } else if (in_.take("VIA")) {
    const std::string name = in_.short_name();
    if (in_.take("+") && in_.take("MASK")) in_.word();
    const Orientation orientation = read_orientation(in_).value_or(rigid_orientations[0]);
    for (const Vector& at : design_.read_points(in_))
      design_.place_via(name, {no_cell, at, orientation, 0, via_tag_});
  } else if (in_.take("NONDEFAULTRULE")) {
    rule_ = in_.short_name();
  } else {
    skip_option(in_);
  }
}

void NetReader::read_subnet() {
  in_.name();
  read_connections();
  const std::string rule = in_.take("NONDEFAULTRULE") ? in_.short_name() : rule_;
  while (take_wiring_keyword(in_)) read_wiring(rule);
}

void NetReader::read_wiring(const std::string& rule) {
  if (in_.next_is({"+", ";"})) return;  // Shapes and vias follow as options of their own.
  do {
    Route route{in_.short_name(), rule};
    design_.layer(route.layer);
    read_route_options(route);
    if (!in_.next_is({"(", "MASK"})) in_.unexpected("a point");
    while (!in_.next_is({"NEW", "+", ";", "-", "ROUTED", "FIXED", "COVER", "NOSHIELD"}))
      read_route_step(route);
    draw(route);
  } while (in_.take("NEW"));
}

void NetReader::read_route_options(Route& route) {
  if (is_special_) route.special_width = design_.read_length(in_);
  if (route.special_width < 0) throw InputError("a wire's width is negative");
  while (is_special_ ? in_.take("+") : in_.next_is({"TAPER", "TAPERRULE", "STYLE"})) {
    if (in_.take("STYLE")) {
      const std::uint32_t number = in_.count();
      if (!styles_.contains(number)) throw InputError(fmt::format("STYLE {} is not defined", number));
      route.pen = styles_[number];
    } else if (in_.take("TAPER")) {
      route.rule.clear();
    } else if (in_.take("TAPERRULE")) {
      route.rule = in_.short_name();
    } else if (in_.take({"SHAPE", "MASK"})) {
      in_.word();
    } else {
      in_.unexpected("SHAPE, STYLE or a point");
    }
  }
}

void NetReader::read_route_step(Route& route) {
  if (in_.take("MASK")) in_.word();
  if (in_.take("VIRTUAL")) {  // The route jumps to the next point without metal.
    draw(route);
    route.points.clear();
  }
  if (in_.next_is("(")) {
    last_point_ = design_.read_open_point(in_, last_point_);
    WirePoint& point = route.points.emplace_back(WirePoint{last_point_});
    if (!in_.next_is(")")) point.extension = design_.read_length(in_);
    in_.expect(")");
  } else if (route.points.empty()) {
    in_.unexpected("a point");
  } else if (in_.take("RECT")) {
    in_.expect("(");
    const Vector corner{design_.read_length(in_), design_.read_length(in_)};
    const Vector opposite{design_.read_length(in_), design_.read_length(in_)};
    in_.expect(")");
    builder_.add_shape(design_.top(), {design_.layer(route.layer),
                                       rectangle(corner, opposite).moved(last_point_), 0, wire_tag_});
  } else {
    read_via(route);
  }
}

void NetReader::read_via(Route& route) {
  draw(route);
  const std::string name = in_.name();
  NewInstance instance{no_cell, last_point_, read_orientation(in_).value_or(rigid_orientations[0]), 0,
                       via_tag_};
  if (in_.take("DO")) {
    Lattice array{in_.count()};
    in_.expect("BY");
    array.rows = in_.count();
    in_.expect("STEP");
    array.column_step.x = design_.read_length(in_);
    array.row_step.y = design_.read_length(in_);
    instance.repetition = builder_.repetition(array);
  }
  design_.place_via(name, instance);

  // The route goes on from the via's other layer.
  const ViaCell* via = design_.via(name);
  if (via == nullptr) return;
  const std::vector<std::string>& layers = via->conductors;
  if (layers.size() == 2 && (route.layer == layers[0] || route.layer == layers[1])) {
    route.layer = layers[route.layer == layers[0] ? 1 : 0];
  } else if (in_.next_is("(")) {
    design_.log().warn(
        "a wire goes on from a via that doesn't lead from its layer to one other, and stays on it");
  }
}

void NetReader::draw(Route& route) {
  if (route.points.size() > 1) {
    const WireWidth width = is_special_ ? WireWidth{route.special_width, route.special_width}
                                        : design_.wire_width(route.layer, route.rule);
    const LayerId layer = design_.layer(route.layer);
    for (const Figure& figure : wire_figures(route.points, {width, is_special_, route.pen}, builder_)) {
      builder_.add_shape(design_.top(), {layer, figure, 0, wire_tag_});
    }
  }
  route.points.assign(1, {last_point_});
}

}  // namespace mullion::detail::layout
