target_sources(mullion_engine PRIVATE clip.cpp covered_area.cpp cut.cpp faces.cpp polygon_clipper.cpp)
