#include "io/layout/gds/reader.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "engine/layout/builder.hpp"
#include "engine/layout/limits.hpp"
#include "io/files/byte_reader.hpp"
#include "io/layout/gds/records.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail::layout {
namespace {

using enum GdsRecord;

/// KLayout keeps its notes on library cells in a cell of this name, which places them all.
constexpr std::string_view context_cell = "$$$CONTEXT_INFO$$$";
constexpr std::size_t max_array_pieces = 1 << 18;
constexpr std::size_t max_off_grid_sides = 1 << 26;  ///< The columns and rows of all such arrays.

/// All that the records between an element's first and its ENDEL say, in whatever order they come.
struct Element {
  std::optional<std::uint16_t> layer;
  std::uint16_t datatype = 0;
  std::uint16_t path_type = 0;
  std::uint16_t flags = 0;
  std::int32_t width = 0;
  std::optional<std::int32_t> begin_extension;
  std::optional<std::int32_t> end_extension;
  double magnification = 1;
  double angle = 0;
  std::optional<Vector> columns_and_rows;
  std::optional<std::string_view> name;  ///< That of the placed cell, or a label's text.
};

bool starts_element(GdsRecord type) {
  return (type >= boundary && type <= text) || type == box || type == node;
}

/// One axis of an array. Where its pitch is off the grid, it comes in pieces with a rounded pitch, each as
/// long as keeps every copy within half a grid step of its true place.
struct ArrayAxis {
  ArrayAxis(const Vector& length, std::int64_t copies) {
    // Copies on top of each other count once.
    const auto count =
        static_cast<std::uint32_t>(length == Vector{0, 0} ? 1 : std::max<std::int64_t>(copies, 1));
    pitch = {static_cast<double>(length.x) * (1.0 / count), static_cast<double>(length.y) * (1.0 / count)};
    step = rounded(pitch);
    if (step * count != length) split(count);
    starts.push_back(count);
  }

  void split(std::uint32_t count) {
    Point exact{0, 0};
    Vector stepped{0, 0};
    for (std::uint32_t i = 1; i < count; ++i) {
      exact = {exact.x + pitch.x, exact.y + pitch.y};
      stepped = stepped + step;
      const Point on_grid = to_point(stepped);
      if (std::abs(exact.x - on_grid.x) < 0.5 && std::abs(exact.y - on_grid.y) < 0.5) continue;
      starts.push_back(i);
      exact = {pitch.x * i, pitch.y * i};
      stepped = rounded(exact);
    }
  }

  Point pitch;
  Vector step;
  std::vector<std::uint32_t> starts{0};  ///< The first copy of each piece, then the number of copies.
};

class GdsReader {
 public:
  GdsReader(std::string_view bytes, ReadLog& log)
      : file_(bytes, "the file is truncated: it ends before ENDLIB"), size_(bytes.size()), log_(log) {}

  Layout read() && {
    try {
      read_library();
    } catch (const InputError& error) {
      const std::string where = cell_name_.empty() ? "" : " in cell '" + cell_name_ + "'";
      throw InputError(fmt::format("byte {}{}: {}", record_start_, where, error.what()));
    }
    return std::move(builder_).finish("GDSII", unit_.value_or(0.001));
  }

 private:
  GdsRecord next() {
    record_start_ = file_.position();
    const auto length = file_.big_endian<std::uint16_t>();
    const auto type = static_cast<GdsRecord>(file_.big_endian<std::uint16_t>() >> 8);
    if (length < 4 || type > last_known) throw InputError("this is not a GDSII record");
    data_ = ByteReader(file_.bytes(length - 4U), "a record is too short for its type");
    return type;
  }

  std::uint16_t read_short() { return data_.big_endian<std::uint16_t>(); }
  std::int32_t read_int() { return static_cast<std::int32_t>(data_.big_endian<std::uint32_t>()); }
  double read_real() { return from_gds_real(data_.big_endian<std::uint64_t>()); }

  std::string_view read_string() {
    const std::string_view padded = data_.bytes(data_.left());
    return padded.substr(0, padded.find('\0'));
  }

  void read_library() {
    // Whatever follows ENDLIB pads the file to a tape's block.
    for (GdsRecord type = next(); type != endlib; type = next()) {
      if (type == units) {
        read_real();  // The user unit only says how an editor shows numbers.
        unit_ = Unit(read_real() * 1e6).micrometres();
      } else if (type == bgnstr) {
        read_cell();
      } else if (type >= strname && type <= strans) {
        throw InputError("a record lies outside any cell");
      }
    }
    if (!unit_) log_.warn("there is no UNITS record; assuming a grid of 0.001 micrometres");
  }

  void read_cell() {
    if (next() != strname) throw InputError("a cell has no name");
    cell_name_ = valid_utf8(read_string());
    const bool is_context = cell_name_ == context_cell;
    if (!is_context) cell_ = builder_.cell_named(cell_name_);
    if (!is_context && !builder_.define_cell(cell_)) throw InputError("the cell is defined twice");
    for (GdsRecord type = next(); type != endstr; type = next()) {
      log_.progress(record_start_, size_);
      if (starts_element(type)) {
        read_element();
        if (!is_context) add_element(type);
      } else if (type <= strans) {
        throw InputError(type <= strname ? "the cell lacks its ENDSTR" : "a record lies outside any element");
      }
    }
    cell_name_.clear();
  }

  void read_element() {
    element_ = {};
    points_.clear();
    for (GdsRecord type = next(); type != endel; type = next()) {
      if (type <= endstr || starts_element(type)) throw InputError("an element lacks its ENDEL");
      read_field(type);
    }
  }

  void read_field(GdsRecord type) {
    switch (type) {
      case layer:
        element_.layer = read_short();
        break;
      case datatype:
      case texttype:
      case boxtype:
        element_.datatype = read_short();
        break;
      case pathtype:
        element_.path_type = read_short();
        break;
      case strans:
        element_.flags = read_short();
        break;
      case width:
        element_.width = read_int();
        break;
      case bgnextn:
        element_.begin_extension = read_int();
        break;
      case endextn:
        element_.end_extension = read_int();
        break;
      case mag:
        element_.magnification = read_real();
        break;
      case angle:
        element_.angle = read_real();
        break;
      case colrow:
        element_.columns_and_rows = {read_short(), read_short()};
        break;
      case sname:
      case string:
        element_.name = read_string();
        break;
      case xy:  // A long list takes several records.
        while (data_.left() > 0) points_.push_back({read_int(), read_int()});
        if (!points_.empty()) check_limit(points_.size() - 1, max_vertices, "vertices in one shape");
        break;
      default:
        break;
    }
  }

  void add_element(GdsRecord type) {
    if (type == node) return;  // It marks an electrical net, and is not drawn.
    if (type == sref || type == aref) return add_reference(type == aref);
    if (!element_.layer) throw InputError("an element has no LAYER");
    const bool is_closed = points_.size() > 1 && points_.front() == points_.back();
    if (points_.size() < (type != boundary ? 1 : is_closed ? 4 : 3)) {
      return log_.warn("skipped an element with too few points");
    }
    NewShape shape{builder_.layer(*element_.layer, element_.datatype), label(points_.front())};
    if (type == boundary) shape.figure = builder_.polygon(points_);
    if (type == path) shape.figure = builder_.path(points_, path_style());
    if (type == box) shape.figure = {builder_.polygon(points_).box, ShapeKind::box};
    if (type == text)
      shape.tag = builder_.add_tag({builder_.text(valid_utf8(element_.name.value_or(""))), 0, {}});
    builder_.add_shape(cell_, shape);
  }

  PathStyle path_style() {
    const std::uint16_t type = element_.path_type;
    if (type > 2 && type != 4) log_.warn("a path of unknown type was given flush ends");
    if (element_.width < 0) log_.warn("a path's width is negative, which tools read in different ways");
    const std::int32_t usual = type == 1 || type == 2 ? element_.width / 2 : 0;
    return {std::abs(std::int64_t{element_.width}), element_.begin_extension.value_or(usual),
            element_.end_extension.value_or(usual), type == 1};
  }

  void add_reference(bool is_array) {
    if (!element_.name) throw InputError("a reference has no SNAME");
    if (points_.size() < (is_array ? 3 : 1)) throw InputError("a reference has too few points");
    if ((element_.flags & gds_absolute) != 0)
      log_.warn("an absolute angle or magnification was read as relative");
    const NewInstance instance{
        builder_.cell_named(valid_utf8(*element_.name)), points_[0],
        make_orientation(element_.angle, element_.magnification, (element_.flags & gds_mirror) != 0)};
    if (!is_array) return builder_.add_instance(cell_, instance);
    if (!element_.columns_and_rows) throw InputError("an array has no COLROW");
    add_array(instance, {points_[1] - points_[0], element_.columns_and_rows->x},
              {points_[2] - points_[0], element_.columns_and_rows->y});
  }

  void count_off_grid_array(std::size_t pieces, std::size_t sides) {
    log_.warn("an array's pitch is off the grid, so its copies were rounded onto it");
    array_pieces_ += pieces;
    off_grid_sides_ += sides;
    check_limit(array_pieces_, max_array_pieces + size_ / 32, "pieces of arrays with a pitch off the grid");
    check_limit(off_grid_sides_, max_off_grid_sides, "columns and rows in arrays with a pitch off the grid");
  }

  void add_array(const NewInstance& whole, const ArrayAxis& columns, const ArrayAxis& rows) {
    const std::size_t pieces = (columns.starts.size() - 1) * (rows.starts.size() - 1);
    if (pieces > 1) count_off_grid_array(pieces, columns.starts.back() + rows.starts.back());
    for (std::size_t r = 0; r + 1 < rows.starts.size(); ++r) {
      for (std::size_t c = 0; c + 1 < columns.starts.size(); ++c) {
        const std::uint32_t column = columns.starts[c];
        const std::uint32_t row = rows.starts[r];
        NewInstance piece = whole;
        piece.origin = whole.origin + rounded(Point{columns.pitch.x * column + rows.pitch.x * row,
                                                    columns.pitch.y * column + rows.pitch.y * row});
        piece.repetition = builder_.repetition(Lattice{
            columns.starts[c + 1] - column, rows.starts[r + 1] - row, columns.step, rows.step, column, row});
        builder_.add_instance(cell_, piece);
      }
    }
  }

  ByteReader file_;
  std::size_t size_;
  ReadLog& log_;
  std::size_t record_start_ = 0;
  ByteReader data_{{}, ""};  ///< That of the present record.

  LayoutBuilder builder_;
  std::optional<double> unit_;
  CellId cell_ = no_cell;
  std::string cell_name_;
  Element element_;
  std::vector<Vector> points_;
  std::size_t array_pieces_ = 0;
  std::size_t off_grid_sides_ = 0;
};

}  // namespace

Layout read_gds(std::string_view bytes, ReadLog& log) { return GdsReader(bytes, log).read(); }

}  // namespace mullion::detail::layout
