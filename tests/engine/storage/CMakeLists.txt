mullion_test(storage blob_test.cpp)
