target_sources(mullion_engine PRIVATE length_rule.cpp segment_index.cpp shape_index.cpp shape_index_build.cpp)
