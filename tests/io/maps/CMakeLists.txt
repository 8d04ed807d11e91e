find_package(GDAL REQUIRED)
find_package(fmt REQUIRED)
find_library(GEOS_C_LIBRARY geos_c REQUIRED)
find_library(PROJ_LIBRARY proj REQUIRED)

mullion_test(readers locale_test.cpp readers_test.cpp text_readers_test.cpp)

# Apart, because GDAL slows the start of each test.
mullion_test(geos conversion_test.cpp geos_test.cpp nearest_test.cpp polygon_test.cpp reference.cpp samples_test.cpp)
target_link_libraries(geos_test PRIVATE GDAL::GDAL fmt::fmt ${GEOS_C_LIBRARY} ${PROJ_LIBRARY})

add_dependencies(readers_test mullion)
add_dependencies(geos_test mullion)

foreach(suite test_ordinary_files.Shapefiles test_ordinary_files.OpenStreetMap test_ordinary_files.Surroundings
              test_ordinary_files.Systems test_ordinary_files.Numbers test_ordinary_files.Seams
              test_hostile_files.References test_hostile_files.Limits)
  string(REGEX REPLACE ".*\\." "MapFiles." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "PYTHONDONTWRITEBYTECODE=1;MULLION=$<TARGET_FILE:mullion>")
endforeach()
set_tests_properties(MapFiles.Limits PROPERTIES LABELS limits)
