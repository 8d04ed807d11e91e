mullion_test(features feature_index_test.cpp grid_shapes.cpp)
