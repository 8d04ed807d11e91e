mullion_test(command output_test.cpp process_test.cpp query_test.cpp search_test.cpp)
add_dependencies(command_test mullion)

add_test(NAME Demo COMMAND ${PROJECT_SOURCE_DIR}/datasets/demo.sh $<TARGET_FILE:mullion>)
set_tests_properties(Demo PROPERTIES PASS_REGULAR_EXPRESSION "High Street at Fir.*chip/nand2.*The command is")

add_subdirectory(scenarios)
add_subdirectory(server)
if(MULLION_PYTHON)
  add_subdirectory(python)
endif()
