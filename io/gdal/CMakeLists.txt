find_package(GDAL 3.4 REQUIRED)

mullion_module(gdal
  attribute_text.cpp
  geometry.cpp
  layer_reader.cpp
  messages.cpp
  module.cpp
  overlay.cpp
  reader.cpp
  shapefile.cpp
  spatial_reference.cpp
  writer.cpp
)
target_link_libraries(mullion_gdal PRIVATE GDAL::GDAL fmt::fmt)
