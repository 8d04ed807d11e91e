target_sources(mullion_io PRIVATE filter.cpp filter_syntax.cpp open.cpp polygon_clip.cpp source.cpp)
