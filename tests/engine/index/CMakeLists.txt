mullion_test(index agreement_test.cpp damage_test.cpp growth_test.cpp segment_index_test.cpp)
