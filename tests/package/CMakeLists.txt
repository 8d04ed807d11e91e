# With this in the environment variable CMAKE_TOOLCHAIN_FILE, a build of a copy reuses the objects of this one.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/tests/reuse_objects.cmake @ONLY CONTENT [[
set(CMAKE_CXX_COMPILER "@CMAKE_CXX_COMPILER@")
set(CMAKE_CXX_COMPILER_LAUNCHER "@CMAKE_CURRENT_SOURCE_DIR@/reuse_objects.sh")
set(MULLION_WERROR @MULLION_WERROR@ CACHE BOOL "")
]])

add_test(NAME Package.WorksWhenInstalled
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})

# Built here too, so that the linters see it.
add_executable(package_consumer consumer/main.cpp)
mullion_configure(package_consumer)
target_link_libraries(package_consumer PRIVATE mullion::io)
set_target_properties(package_consumer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
