mullion_test(index agreement_test.cpp)
