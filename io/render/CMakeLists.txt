target_sources(mullion_io PRIVATE
  colours.cpp
  footer.cpp
  layer_paints.cpp
  layout_painter.cpp
  map_painter.cpp
  picture.cpp
  png.cpp
  svg.cpp
  tile_painter.cpp
  value_colours.cpp
)
