find_library(GEOS_C geos_c REQUIRED)

mullion_test(tiles tile_choice_test.cpp tile_paths_test.cpp)
target_link_libraries(tiles_test PRIVATE ${GEOS_C})
