target_sources(mullion_engine PRIVATE
  interval_tree.cpp
  interval_tree_builder.cpp
  range_tree.cpp
  range_tree_builder.cpp
  segment_tree.cpp
  segment_tree_builder.cpp
  strips.cpp
)
