#include "tests/support/oracle.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <initializer_list>

namespace mullion::oracle {
namespace {

using Integer =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// The values as whole multiples of one power of two.
std::vector<Integer> whole_numbers(std::initializer_list<double> values) {
  int lowest = 1024;
  for (const double value : values) {
    if (value != 0) lowest = std::min(lowest, std::ilogb(value));
  }
  std::vector<Integer> numbers;
  for (const double value : values) {
    const int exponent = value == 0 ? lowest : std::ilogb(value);
    const Integer mantissa = static_cast<std::int64_t>(std::scalbn(value, 52 - exponent));
    numbers.push_back(mantissa * (Integer(1) << (exponent - lowest)));
  }
  return numbers;
}

struct Fraction {
  Integer above;
  Integer below;  // Positive.

  bool operator<(const Fraction& other) const { return above * other.below < other.above * below; }
};

/// Narrows [enter, leave] to the t for which from + t * (to - from) lies in [low, high].
void narrow(double from, double to, double low, double high, Fraction& enter, Fraction& leave) {
  if (from == to) return;
  if (from > to) return narrow(-from, -to, -high, -low, enter, leave);
  const std::vector<Integer> n = whole_numbers({from, to, std::max(low, from), std::min(high, to)});
  enter = std::max(enter, Fraction{n[2] - n[0], n[1] - n[0]});
  leave = std::min(leave, Fraction{n[3] - n[0], n[1] - n[0]});
}

}  // namespace

int orientation(const Point& a, const Point& b, const Point& c) {
  const std::vector<Integer> n = whole_numbers({a.x, a.y, b.x, b.y, c.x, c.y});
  return ((n[2] - n[0]) * (n[5] - n[1]) - (n[3] - n[1]) * (n[4] - n[0])).sign();
}

bool meets(const Box& box, const Box& window) {
  return std::max(box.min.x, window.min.x) <= std::min(box.max.x, window.max.x) &&
         std::max(box.min.y, window.min.y) <= std::min(box.max.y, window.max.y);
}

bool meets(const Segment& segment, const Box& window) {
  const auto& [a, b] = segment;
  const Box bounds{{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
  if (!meets(bounds, window)) return false;
  if (meets(Box{a, a}, window) || meets(Box{b, b}, window)) return true;
  Fraction enter{0, 1};
  Fraction leave{1, 1};
  narrow(a.x, b.x, window.min.x, window.max.x, enter, leave);
  narrow(a.y, b.y, window.min.y, window.max.y, enter, leave);
  return !(leave < enter);
}

}  // namespace mullion::oracle
