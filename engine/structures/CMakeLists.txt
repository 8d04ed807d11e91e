target_sources(mullion_engine PRIVATE
  dynamic_segment_index.cpp
  horizontal_segment_index.cpp
  kd_tree.cpp
  priority_search_tree.cpp
  range_tree.cpp
  segment_index.cpp
  segment_sums.cpp
  stabbing_trees.cpp
)
