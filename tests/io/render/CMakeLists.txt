find_package(GDAL REQUIRED)

mullion_test(tile_painter tile_painter_test.cpp)
target_link_libraries(tile_painter_test PRIVATE GDAL::GDAL)
add_dependencies(tile_painter_test mullion_modules)

# Debian keeps KLayout's module and libraries off the usual paths.
set(pictures_environment
    LD_LIBRARY_PATH=/usr/lib/klayout PYTHONPATH=/usr/lib/klayout/pymod PYTHONDONTWRITEBYTECODE=1
    MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite test_layouts.Layouts test_layouts.RealChips test_maps.Failures test_maps.Footer test_maps.Maps)
  string(REGEX REPLACE ".*\\." "Pictures." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${pictures_environment}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()
