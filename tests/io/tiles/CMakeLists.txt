set(tiles_environment PYTHONDONTWRITEBYTECODE=1 MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite test_containers.Containers test_containers.Failures test_containers.Updates test_content.Attributes
              test_content.Geometry test_content.World test_real_maps.Roads test_real_maps.Samples
              test_shards.Shards)
  string(REGEX REPLACE ".*\\." "Tiles." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${tiles_environment}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()
