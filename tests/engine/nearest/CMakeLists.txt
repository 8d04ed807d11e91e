mullion_test(nearest nearest_segments_test.cpp)
