find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_writer.hpp REQUIRED)
target_include_directories(mullion_io SYSTEM PRIVATE ${PROTOZERO_INCLUDE_DIR})

target_sources(mullion_io PRIVATE
  container.cpp
  geojson_encoder.cpp
  mvt_encoder.cpp
  mvt_layer.cpp
  placement.cpp
  pmtiles.cpp
  pyramid.cpp
  tile_folder.cpp
  tile_job.cpp
  tile_list.cpp
  tile_source.cpp
  tile_spool.cpp
  tileset.cpp
)
