find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_writer.hpp REQUIRED)
target_include_directories(mullion_io SYSTEM PRIVATE ${PROTOZERO_INCLUDE_DIR})

target_sources(mullion_io PRIVATE
  container.cpp
  geojson_encoder.cpp
  mvt_encoder.cpp
  mvt_layer.cpp
  placement.cpp
  pmtiles_reader.cpp
  pmtiles_writer.cpp
  pyramid.cpp
  shards.cpp
  tile_estimate.cpp
  tile_folder.cpp
  tile_job.cpp
  tile_list.cpp
  tile_source.cpp
  tile_spool.cpp
  tileset.cpp
)
set_source_files_properties(shards.cpp TARGET_DIRECTORY mullion_io
                            PROPERTIES COMPILE_DEFINITIONS MULLION_VERSION="${PROJECT_VERSION}")
