#include <iostream>
#include <mullion/segment_index.hpp>

int main() {
  const std::vector<mullion::Segment> segments = {{{0.0, 0.0}, {4.0, 3.0}}, {{0.0, 3.0}, {1.0, 2.5}}};
  std::cout << mullion::SegmentIndex(segments).count({{1.0, 1.0}, {2.0, 2.0}}) << '\n';
}
