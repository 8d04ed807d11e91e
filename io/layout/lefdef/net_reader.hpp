// The NETS and SPECIALNETS of a DEF: what each net connects, and its wiring.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "io/layout/lefdef/wire.hpp"

namespace mullion::detail::layout {

class NetReader {
 public:
  NetReader(Tokens& in, Design& design) : in_(in), design_(design), builder_(design.builder()) {}

  void add_style(std::uint32_t number, std::vector<Vector> pen) { styles_[number] = std::move(pen); }

  /// Reads a net from its name up to its semicolon.
  void read_net(bool is_special);

 private:
  /// A wire as far as it has been read.
  struct Route {
    std::string layer;
    std::string rule;
    std::int64_t special_width = 0;
    std::span<const Vector> pen = {};
    std::vector<WirePoint> points = {};
  };

  void read_connections();
  [[nodiscard]] std::string find_rule() const;
  void read_option();
  void read_subnet();
  void read_wiring(const std::string& rule);
  void read_route_options(Route& route);
  void read_route_step(Route& route);
  void read_via(Route& route);
  /// Draws the points so far, and keeps the last to go on from.
  void draw(Route& route);

  Tokens& in_;
  Design& design_;
  LayoutBuilder& builder_;
  std::map<std::uint32_t, std::vector<Vector>> styles_;

  // The present net.
  bool is_special_ = false;
  TextId net_ = 0;
  TagId wire_tag_ = 0;
  TagId via_tag_ = 0;
  std::string rule_;
  Vector last_point_{0, 0};
};

}  // namespace mullion::detail::layout
