// Prints the number of hits in a set of two segments, and in the map that it is given.

#include <iostream>
#include <mullion/dataset.hpp>
#include <mullion/segment_index.hpp>

int main(int /*argc*/, char** argv) {
  const std::vector<mullion::Segment> segments = {{{0.0, 0.0}, {4.0, 3.0}}, {{0.0, 3.0}, {1.0, 2.5}}};
  const mullion::Box window{{1.0, 1.0}, {2.0, 2.0}};
  std::cout << mullion::SegmentIndex(segments).count(window) << ' '
            << mullion::Query(mullion::Dataset({argv[1]})).count(window) << '\n';
}
