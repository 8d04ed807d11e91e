target_sources(mullion_engine PRIVATE checks.cpp length_rule.cpp list_sums.cpp segment_index.cpp shape_index.cpp shape_index_build.cpp wire_tree.cpp)
