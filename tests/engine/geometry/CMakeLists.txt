mullion_test(geometry predicates_test.cpp)
