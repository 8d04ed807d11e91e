#include "io/maps/geojson.hpp"

#include "io/maps/map_source.hpp"
#include "tests/fuzz/harness.hpp"

void mullion::detail::fuzz::try_input(std::string_view input) {
  const MapFile file{"input", "", blob_of(input), false, Format::json};
  question(*map_source(read_geojson(file, silence())), Trust::sound, input.size());
}
