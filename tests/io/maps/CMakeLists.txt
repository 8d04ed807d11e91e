find_package(GDAL REQUIRED)
find_package(fmt REQUIRED)
find_library(GEOS_C_LIBRARY geos_c REQUIRED)
find_library(PROJ_LIBRARY proj REQUIRED)

mullion_test(readers readers_test.cpp text_readers_test.cpp)

# Apart, because GDAL slows the start of each test.
mullion_test(geos conversion_test.cpp geos_test.cpp nearest_test.cpp polygon_test.cpp reference.cpp samples_test.cpp)
target_link_libraries(geos_test PRIVATE GDAL::GDAL fmt::fmt ${GEOS_C_LIBRARY} ${PROJ_LIBRARY})

add_dependencies(readers_test mullion)
add_dependencies(geos_test mullion)
