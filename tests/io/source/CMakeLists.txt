mullion_test(source filter_test.cpp selection_test.cpp)
