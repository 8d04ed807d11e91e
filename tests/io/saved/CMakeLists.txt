find_library(XXHASH_LIBRARY xxhash REQUIRED)

mullion_test(saved saved_test.cpp)
target_link_libraries(saved_test PRIVATE ${XXHASH_LIBRARY})
add_dependencies(saved_test mullion)
