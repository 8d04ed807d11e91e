mullion_test(source filter_test.cpp)
