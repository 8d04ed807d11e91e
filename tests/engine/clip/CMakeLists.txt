find_library(GEOS_C geos_c REQUIRED)

mullion_test(clip clip_test.cpp)
target_link_libraries(clip_test PRIVATE ${GEOS_C})
