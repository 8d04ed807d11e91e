// The name tables of an OASIS file. A number may be used before the record that gives its name.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/layout/builder.hpp"
#include "io/layout/oasis/input.hpp"

namespace mullion::detail::layout {

class OasisNames {
 public:
  explicit OasisNames(LayoutBuilder& builder) : builder_(builder) {}

  /// Reads the rest of a record from CELLNAME, 3, to LAYERNAME, 12.
  void read_record(std::uint64_t record, OasisInput& in);

  /// Read a reference number, or else a string.
  CellId read_cell(bool by_number, OasisInput& in);
  TagId read_text(bool by_number, OasisInput& in);

  /// Gives cells and labels their names, once the whole file is read.
  void resolve();

  [[nodiscard]] Layout with_layer_names(const Layout& layout) const;

 private:
  struct Table {
    const char* record;
    std::unordered_map<std::uint64_t, std::string> names = {};
    std::optional<bool> has_explicit_numbers = {};

    [[nodiscard]] const std::string& at(std::uint64_t number) const;
  };

  struct Interval {
    std::uint64_t low;
    std::uint64_t high;

    [[nodiscard]] bool holds(std::uint64_t value) const { return low <= value && value <= high; }
  };

  struct LayerName {
    std::string name;
    Interval numbers;
    Interval datatypes;
  };

  static Interval read_interval(OasisInput& in);

  LayoutBuilder& builder_;
  std::array<Table, 4> tables_{{{"CELLNAME"}, {"TEXTSTRING"}, {"PROPNAME"}, {"PROPSTRING"}}};
  std::map<std::uint64_t, CellId> cells_;
  std::map<std::uint64_t, TagId> texts_;
  std::vector<LayerName> layer_names_;
};

}  // namespace mullion::detail::layout
