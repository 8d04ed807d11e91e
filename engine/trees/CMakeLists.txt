target_sources(mullion_engine PRIVATE
  interval_tree.cpp
  interval_tree_builder.cpp
  kd_tree.cpp
  kd_tree_builder.cpp
  layered_range_tree.cpp
  layered_range_tree_builder.cpp
  priority_ends.cpp
  priority_search_tree.cpp
  priority_strips.cpp
  range_tree.cpp
  range_tree_builder.cpp
  segment_tree.cpp
  segment_tree_builder.cpp
  stabbing_trees.cpp
  strips.cpp
)
