target_sources(mullion_engine PRIVATE coverage.cpp layer_bulks.cpp layout_raster.cpp stamp.cpp)
