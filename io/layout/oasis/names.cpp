#include "io/layout/oasis/names.hpp"

#include <fmt/core.h>

#include "io/layout/layer_names.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::uint64_t first_name_record = 3;
constexpr std::uint64_t first_layer_name_record = 11;
constexpr std::size_t max_layer_names = 1 << 14;
constexpr std::size_t max_names_of_a_layer = 128;

}  // namespace

const std::string& OasisNames::Table::at(std::uint64_t number) const {
  const auto found = names.find(number);
  if (found == names.end()) throw InputError(fmt::format("{} {} is used but never given", record, number));
  return found->second;
}

OasisNames::Interval OasisNames::read_interval(OasisInput& in) {
  const std::uint64_t type = in.unsigned_integer();
  if (type > 4) throw InputError(fmt::format("{} is not a type of interval", type));
  const std::uint64_t low = type >= 2 ? in.unsigned_integer() : 0;
  if (type == 3) return {low, low};
  return {low, type == 1 || type == 4 ? in.unsigned_integer() : UINT64_MAX};
}

void OasisNames::read_record(std::uint64_t record, OasisInput& in) {
  std::string name = valid_utf8(in.string());
  if (record >= first_layer_name_record) {
    check_limit(layer_names_.size() + 1, max_layer_names, "layer names");
    return layer_names_.push_back({std::move(name), read_interval(in), read_interval(in)});
  }
  // Each table has one record that counts from 0, and one that gives the number.
  Table& table = tables_[(record - first_name_record) / 2];
  const bool is_explicit = (record - first_name_record) % 2 == 1;
  if (table.has_explicit_numbers.value_or(is_explicit) != is_explicit) {
    throw InputError(fmt::format("{} records with and without reference numbers are mixed", table.record));
  }
  table.has_explicit_numbers = is_explicit;
  const std::uint64_t number = is_explicit ? in.unsigned_integer() : table.names.size();
  if (table.names.try_emplace(number, name).first->second != name) {
    throw InputError(fmt::format("{} {} is given twice", table.record, number));
  }
}

CellId OasisNames::read_cell(bool by_number, OasisInput& in) {
  if (!by_number) return builder_.cell_named(valid_utf8(in.string()));
  const auto [known, is_new] = cells_.try_emplace(in.unsigned_integer());
  if (is_new) known->second = builder_.add_cell("");
  return known->second;
}

TagId OasisNames::read_text(bool by_number, OasisInput& in) {
  if (!by_number) return builder_.add_tag({builder_.text(valid_utf8(in.string())), 0, {}});
  const auto [known, is_new] = texts_.try_emplace(in.unsigned_integer());
  if (is_new) known->second = builder_.add_tag({});
  return known->second;
}

void OasisNames::resolve() {
  for (const auto& [number, cell] : cells_) {
    const std::string& name = tables_[0].at(number);
    if (!builder_.name_cell(cell, name)) throw InputError("cell '" + name + "' is defined twice");
  }
  for (const auto& [number, tag] : texts_) builder_.rename_tag(tag, builder_.text(tables_[1].at(number)));
}

Layout OasisNames::with_layer_names(const Layout& layout) const {
  std::vector<Layer> layers = layout.layers();
  for (Layer& layer : layers) {
    std::size_t matches = 0;
    for (const auto& [name, numbers, datatypes] : layer_names_) {
      if (!numbers.holds(layer.number) || !datatypes.holds(layer.datatype)) continue;
      check_limit(++matches, max_names_of_a_layer, "names for one layer");
      add_name(layer, name);
    }
  }
  return layout.with_layers(layers);
}

}  // namespace mullion::detail::layout
