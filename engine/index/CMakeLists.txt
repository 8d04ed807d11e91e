target_sources(mullion_engine PRIVATE length_rule.cpp list_sums.cpp shape_index.cpp shape_index_build.cpp wire_tree.cpp)
