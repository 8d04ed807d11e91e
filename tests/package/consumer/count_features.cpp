// Prints the number of features at a crossroads of the sample town, in the file that it is given.

#include <iostream>
#include <mullion/dataset.hpp>

int main(int /*argc*/, char** argv) {
  const mullion::Box window{{-30.0023, 40.0062}, {-30.0012, 40.0066}};
  std::cout << mullion::Query(mullion::Dataset({argv[1]})).count(window) << '\n';
}
