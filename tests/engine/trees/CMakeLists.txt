mullion_test(trees interval_tree_test.cpp range_tree_test.cpp segment_tree_test.cpp strips_test.cpp)
