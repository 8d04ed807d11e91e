#include "io/layout/gds/writer.hpp"

#include "mullion/error.hpp"

namespace mullion::detail::layout {
namespace {

enum DataType : std::uint8_t { bits = 1, int16 = 2, int32 = 3, real64 = 5, ascii = 6 };

}  // namespace

GdsWriter::GdsWriter(std::string_view library, double unit) {
  shorts(GdsRecord::header, {600});
  dates(GdsRecord::bgnlib);
  string(GdsRecord::libname, library);
  reals(GdsRecord::units, {unit, unit / 1e6});
}

void GdsWriter::begin_cell(std::string_view name) {
  dates(GdsRecord::bgnstr);
  string(GdsRecord::strname, name);
}

void GdsWriter::polygon(GdsLayer layer, std::span<const GridPoint> vertices) {
  record(GdsRecord::boundary);
  shorts(GdsRecord::layer, {layer.number});
  shorts(GdsRecord::datatype, {layer.datatype});
  points(vertices, true);
  record(GdsRecord::endel);
}

void GdsWriter::label(GdsLayer layer, const GridPoint& at, std::string_view text) {
  record(GdsRecord::text);
  shorts(GdsRecord::layer, {layer.number});
  shorts(GdsRecord::texttype, {layer.datatype});
  points({&at, 1});
  string(GdsRecord::string, text);
  record(GdsRecord::endel);
}

void GdsWriter::reference(std::string_view cell, const GridPoint& at, bool mirrored) {
  record(GdsRecord::sref);
  string(GdsRecord::sname, cell);
  if (mirrored) shorts(GdsRecord::strans, {gds_mirror});
  points({&at, 1});
  record(GdsRecord::endel);
}

void GdsWriter::shorts(GdsRecord type, std::initializer_list<std::uint16_t> values) {
  begin(type, type == GdsRecord::strans ? bits : int16, 2 * values.size());
  for (const std::uint16_t value : values) put(value, 2);
}

void GdsWriter::integer(GdsRecord type, std::int32_t value) {
  begin(type, int32, 4);
  put(static_cast<std::uint32_t>(value), 4);
}

void GdsWriter::reals(GdsRecord type, std::initializer_list<double> values) {
  begin(type, real64, 8 * values.size());
  for (const double value : values) put(to_gds_real(value), 8);
}

void GdsWriter::string(GdsRecord type, std::string_view text) {
  const std::size_t padding = text.size() % 2;
  begin(type, ascii, text.size() + padding);
  bytes_.append(text).append(padding, '\0');
}

void GdsWriter::points(std::span<const GridPoint> points, bool closed) {
  const auto put_point = [&](const GridPoint& p) {
    put(std::uint64_t{std::uint32_t(p.x)} << 32 | std::uint32_t(p.y), 8);
  };
  begin(GdsRecord::xy, int32, 8 * (points.size() + (closed ? 1 : 0)));
  for (const GridPoint& p : points) put_point(p);
  if (closed) put_point(points.front());
}

void GdsWriter::begin(GdsRecord type, std::uint8_t data_type, std::size_t size) {
  if (size + 4 > UINT16_MAX) throw Error("a name or label is too long for GDSII");
  put((size + 4) << 16 | std::uint64_t(type) << 8 | data_type, 4);
}

void GdsWriter::put(std::uint64_t value, int size) {
  while (size-- > 0) bytes_.push_back(static_cast<char>(value >> (8 * size)));
}

}  // namespace mullion::detail::layout
