target_sources(mullion_io PRIVATE
  antimeridian.cpp
  crs.cpp
  geojson.cpp
  geojson_geometry.cpp
  map.cpp
  map_file.cpp
  map_selection.cpp
  map_source.cpp
  place_shape.cpp
  saved_map.cpp
  table_builder.cpp
  table_filter.cpp
  table_search.cpp
  value_coding.cpp
  wgs84.cpp
  wkt_table.cpp
)
