find_package(GDAL 3.4 REQUIRED)
find_package(SQLite3 REQUIRED)

mullion_module(gdal
  attribute_text.cpp
  checked_writes.cpp
  confinement.cpp
  geometry.cpp
  layer_reader.cpp
  messages.cpp
  module.cpp
  overlay.cpp
  reader.cpp
  spatial_reference.cpp
  writer.cpp
)
target_link_libraries(mullion_gdal PRIVATE GDAL::GDAL SQLite::SQLite3 fmt::fmt)
