target_sources(mullion_io PRIVATE fields.cpp filter.cpp filter_syntax.cpp format.cpp polygon_clip.cpp source.cpp)
