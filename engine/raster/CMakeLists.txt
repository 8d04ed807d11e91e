target_sources(mullion_engine PRIVATE coverage.cpp layout_raster.cpp stamp.cpp)
