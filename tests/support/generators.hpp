// Seeded inputs that are rich in ties and crossings.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::generators {

class Random {
 public:
  explicit Random(std::uint64_t seed) : bits_(seed) {}

  /// In [low, high).
  double uniform(double low, double high);
  /// In [low, high].
  int integer(int low, int high);
  /// Any finite double, uniform in its exponent, with extra weight on the ends of the range.
  double any_double();

  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[bits_() % items.size()];
  }

 private:
  std::mt19937_64 bits_;
};

/// A named way to draw one segment.
struct Family {
  std::string name;
  Segment (*draw)(Random&);
};

const std::vector<Family>& families();

std::vector<Segment> segments(const Family& family, std::size_t count, Random& random);

/// Windows of every size, lines and points too, whose edges lie on, next to and between the segments' ends.
std::vector<Box> windows(const std::vector<Segment>& segments, std::size_t count, Random& random);

}  // namespace mullion::generators
