add_test(NAME Package.WorksWhenInstalled
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})

# Built here too, so that the linters see it.
add_executable(package_consumer consumer/main.cpp)
mullion_configure(package_consumer)
target_link_libraries(package_consumer PRIVATE mullion::io)
set_target_properties(package_consumer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
