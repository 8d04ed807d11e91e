set(scenario_environment PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/apps/server
                         MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite test_parts.Parts test_parts.RealParts test_writing.Kills test_writing.SizeLimits test_writing.FullDisk
              test_guards.Inputs test_guards.Names test_guards.TileLimits test_terminal.Terminal)
  string(REGEX REPLACE ".*\\." "Scenario." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${scenario_environment}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()
set_tests_properties(Scenario.Kills Scenario.SizeLimits Scenario.FullDisk Scenario.TileLimits PROPERTIES LABELS limits)
