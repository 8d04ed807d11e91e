set(server_environment PYTHONDONTWRITEBYTECODE=1 MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite test_connections.Connections test_features.Features test_features.RealRoads test_routes.Routes)
  string(REGEX REPLACE ".*\\." "Server." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${server_environment}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()

add_test(NAME Server.Browser COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/browser.test.mjs)
set_tests_properties(Server.Browser PROPERTIES ENVIRONMENT "${server_environment}" PROCESSORS 2)
