#include "tests/engine/layout/random_layout.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "engine/layout/builder.hpp"

namespace mullion::detail::layout {
namespace {

using generators::Random;
using Position = std::complex<long double>;

struct Drawn {
  std::uint32_t layer;
  bool is_label;
  std::uint32_t level;
  std::vector<Position> vertices;
};

struct Copies {
  RepetitionId id = 0;
  std::vector<Vector> offsets{{0, 0}};
};

Position position(const Vector& v) { return {static_cast<long double>(v.x), static_cast<long double>(v.y)}; }

class Artist {
 public:
  Artist(Random& random, bool slanted) : random_(random), slanted_(slanted) {
    for (std::uint32_t layer = 0; layer < 3; ++layer) builder_.layer(layer, 0);
  }

  RandomLayout draw() && {
    constexpr CellId cell_count = 4;
    for (CellId cell = 0; cell < cell_count; ++cell) {
      builder_.define_cell(builder_.add_cell("cell"));
      cells_.emplace_back();
      const bool crowded = cell >= 2 && random_.integer(0, 2) == 0;  // Enough for a tree.
      for (int i = crowded ? 250 : random_.integer(1, 3); i > 0; --i) draw_shape(cell, crowded ? 150 : 20);
      for (int i = cell == 0 ? 0 : random_.integer(1, crowded ? 60 : 4); i > 0; --i) draw_instance(cell);
    }
    std::vector<FlatShape> flat;
    for (const Drawn& shape : cells_.back()) {
      flat.push_back({shape.layer, shape.is_label, shape.level, {}});
      for (const Position& p : shape.vertices) {
        flat.back().vertices.push_back({double(std::llround(p.real())), double(std::llround(p.imag()))});
      }
    }
    return {std::move(builder_).finish("random", 0.001), std::move(flat)};
  }

 private:
  Vector vector(int reach) { return {random_.integer(-reach, reach), random_.integer(-reach, reach)}; }

  Copies draw_copies(std::size_t most) {
    Copies copies;
    const int kind = random_.integer(0, 9);
    if (kind > 3 || most < 100) return copies;
    if (kind == 0) {
      for (int i = random_.integer(1, 5); i > 0; --i) copies.offsets.push_back(vector(100));
      copies.id = builder_.repetition(copies.offsets);
      return copies;
    }
    Lattice lattice{std::uint64_t(random_.integer(1, 10)), std::uint64_t(random_.integer(1, 10)), vector(15),
                    vector(15)};
    if (kind == 1) lattice.column_step.y = lattice.row_step.x = 0;
    if (random_.integer(0, 5) == 0) lattice = {1, 40, {0, 0}, vector(4)};
    if (random_.integer(0, 9) == 0) lattice.column_step = lattice.row_step * -2;
    copies = {builder_.repetition(lattice), {}};
    for (std::uint64_t i = 0; i < lattice.columns * lattice.rows; ++i) {
      copies.offsets.push_back(lattice.column_step * std::int64_t(i % lattice.columns) +
                               lattice.row_step * std::int64_t(i / lattice.columns));
    }
    return copies;
  }

  void draw_shape(CellId cell, int reach) {
    const Vector a = vector(reach);
    const Vector b = a + vector(12);
    const int kind = random_.integer(0, 5);
    std::vector<Vector> vertices{a, {b.x, a.y}, b, {a.x, b.y}};
    if (kind == 0) vertices = {a};
    if (kind == 1) vertices = {a, b, a + vector(25)};
    if (kind == 2) vertices = {a, b, a + vector(25), a + vector(25), a + vector(25)};
    const auto layer = static_cast<LayerId>(random_.integer(0, 2));
    const Copies copies = draw_copies(cells_[cell].size() < 600 ? 100 : 0);
    builder_.add_shape(cell, {layer, kind == 0 ? label(a) : builder_.polygon(vertices), copies.id});
    for (const Vector& offset : copies.offsets) {
      Drawn& drawn = cells_[cell].emplace_back(Drawn{layer, kind == 0, 0, {}});
      for (const Vector& v : vertices) drawn.vertices.push_back(position(v + offset));
    }
  }

  void draw_instance(CellId cell) {
    const auto child = static_cast<CellId>(random_.integer(0, static_cast<int>(cell) - 1));
    constexpr std::size_t most_shapes = 4000;
    if (cells_[cell].size() > most_shapes) return;
    // Numbers of no special form, so that no vertex lands on a half and the rounding is beyond doubt.
    const bool slant = slanted_ && random_.integer(0, 2) == 0;
    const double degrees =
        slant && random_.integer(0, 2) > 0 ? random_.uniform(-360, 360) : 90.0 * random_.integer(-4, 4);
    const double magnification = slant && random_.integer(0, 1) == 0 ? random_.uniform(0.2, 3) : 1;
    const bool mirrored = random_.integer(0, 1) == 0;
    const Vector origin = vector(100);
    const Copies copies = draw_copies(most_shapes / cells_[child].size());
    builder_.add_instance(cell,
                          {child, origin, make_orientation(degrees, magnification, mirrored), copies.id});

    const Position factor =
        std::polar<long double>(magnification, degrees * std::numbers::pi_v<long double> / 180);
    for (const Vector& offset : copies.offsets) {
      for (Drawn shape : cells_[child]) {
        ++shape.level;
        for (Position& p : shape.vertices)
          p = (mirrored ? std::conj(p) : p) * factor + position(origin + offset);
        cells_[cell].push_back(std::move(shape));
      }
    }
  }

  Random& random_;
  bool slanted_;
  LayoutBuilder builder_;
  std::vector<std::vector<Drawn>> cells_;
};

}  // namespace

RandomLayout random_layout(Random& random, bool slanted) { return Artist(random, slanted).draw(); }

}  // namespace mullion::detail::layout
