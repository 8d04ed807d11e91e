# With this in the environment variable CMAKE_TOOLCHAIN_FILE, a build of a copy reuses the objects of this one.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/tests/reuse_objects.cmake @ONLY CONTENT [[
set(CMAKE_CXX_COMPILER "@CMAKE_CXX_COMPILER@")
set(CMAKE_CXX_COMPILER_LAUNCHER "@CMAKE_CURRENT_SOURCE_DIR@/reuse_objects.sh")
set(MULLION_WERROR @MULLION_WERROR@ CACHE BOOL "")
]])

function(package_test name script)
  add_test(NAME Package.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  # ./run takes its setting for warnings from CI. Without a warm cache, the first test fills it for the others.
  set_tests_properties(Package.${name} PROPERTIES LABELS package RESOURCE_LOCK package TIMEOUT 3000 ENVIRONMENT
                       "CMAKE_TOOLCHAIN_FILE=${PROJECT_BINARY_DIR}/tests/reuse_objects.cmake;CI=${MULLION_WERROR}")
endfunction()

package_test(WorksWhenInstalled install_test.sh)
package_test(WorksThroughFetchContent fetch_content_test.sh)
package_test(EngineWorksAlone engine_test.sh)
find_program(DPKG_DEB dpkg-deb)
if(DPKG_DEB)
  package_test(WorksAsDeb deb_test.sh)
endif()

add_test(NAME Package.ManualAndCompletion COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/test_manual.py)
set_tests_properties(Package.ManualAndCompletion PROPERTIES ENVIRONMENT
                     "MULLION=$<TARGET_FILE:mullion>;MULLION_MANUAL=${PROJECT_BINARY_DIR}/apps/mullion/manual")

# Compiled here too, so that the linters see them.
add_library(package_consumer OBJECT EXCLUDE_FROM_ALL consumer/count_features.cpp consumer/count_segments.cpp)
mullion_configure(package_consumer)
target_link_libraries(package_consumer PRIVATE mullion::io)
