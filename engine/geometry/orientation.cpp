#include "engine/geometry/orientation.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace mullion::detail {
namespace {

using Wide = unsigned __int128;

/// The magnitude of a double as mantissa * 2^(shift - 1074).
struct Magnitude {
  std::uint64_t mantissa;
  unsigned shift;
};

Magnitude magnitude_of(double value) {
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const auto exponent = static_cast<unsigned>((bits >> 52) & 0x7ff);
  const std::uint64_t fraction = bits & (hidden_bit - 1);
  if (exponent == 0) return {fraction, 0};
  return {fraction | hidden_bit, exponent - 1};
}

/// A fixed-point sum that is wide enough for a few products of any two doubles.
class ProductSum {
 public:
  void add(double a, double b) {
    const Magnitude first = magnitude_of(a);
    const Magnitude second = magnitude_of(b);
    const Wide product = Wide{first.mantissa} * second.mantissa;
    const unsigned shift = first.shift + second.shift;
    Limbs& limbs = std::signbit(a) == std::signbit(b) ? positive_ : negative_;
    carry_into(limbs, shift / 64, Wide{static_cast<std::uint64_t>(product)} << (shift % 64));
    carry_into(limbs, shift / 64 + 1, (product >> 64) << (shift % 64));
  }

  [[nodiscard]] int sign() const {
    const auto [plus, minus] = std::mismatch(positive_.rbegin(), positive_.rend(), negative_.rbegin());
    if (plus == positive_.rend()) return 0;
    return *plus > *minus ? 1 : -1;
  }

 private:
  // Shifts reach 2 * 2045 and a product has 106 bits, which leaves 28 bits for carries.
  using Limbs = std::array<std::uint64_t, 66>;

  static void carry_into(Limbs& limbs, std::size_t at, Wide carry) {
    for (; carry != 0; ++at) {
      carry += limbs[at];
      limbs[at] = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
  }

  Limbs positive_{};
  Limbs negative_{};
};

}  // namespace

int exact_orientation(const Point& a, const Point& b, const Point& c) {
  // Shared vertices and axis-parallel edges are the usual ties, and need no arithmetic.
  if (b == c || ((a.x == b.x || a.y == c.y) && (a.y == b.y || a.x == c.x))) return 0;
  ProductSum determinant;
  determinant.add(a.x, b.y);
  determinant.add(-a.y, b.x);
  determinant.add(b.x, c.y);
  determinant.add(-b.y, c.x);
  determinant.add(c.x, a.y);
  determinant.add(-c.y, a.x);
  return determinant.sign();
}

}  // namespace mullion::detail
