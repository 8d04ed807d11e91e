find_package(GDAL REQUIRED)
find_library(GEOS_C_LIBRARY geos_c REQUIRED)

mullion_test(readers readers_test.cpp text_readers_test.cpp)

# Apart, because GDAL slows the start of each test.
mullion_test(geos geos_test.cpp reference.cpp samples_test.cpp)
target_link_libraries(geos_test PRIVATE GDAL::GDAL ${GEOS_C_LIBRARY})

add_dependencies(readers_test mullion)
add_dependencies(geos_test mullion)
