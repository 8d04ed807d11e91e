mullion_test(structures
  bounds_test.cpp
  kd_tree_test.cpp
  priority_search_tree_test.cpp
  range_tree_test.cpp
  segments_test.cpp
  stabbing_trees_test.cpp
)
