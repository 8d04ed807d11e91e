find_package(GTest REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(TBB REQUIRED)
include(GoogleTest)

set(MULLION_DATA_DIR ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH "Real maps and layouts; tests skip without")

if(MULLION_SANITIZE)
  add_compile_definitions(MULLION_SANITIZED)
endif()
if(MULLION_SANITIZE STREQUAL thread)
  target_sources(mullion_engine PRIVATE support/one_tbb_thread.cpp)
endif()

add_subdirectory(support)

# mullion_test(<name> <source>...) defines the GoogleTest program <name>_test.
function(mullion_test name)
  add_executable(${name}_test ${ARGN})
  mullion_configure(${name}_test)
  # Tests spend their time compiling.
  target_compile_options(${name}_test PRIVATE $<IF:$<BOOL:${MULLION_SANITIZE}>,-O0,-O1>)
  target_link_libraries(${name}_test PRIVATE mullion_test_support GTest::gmock_main)
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

add_subdirectory(docs)
add_subdirectory(apps)
add_subdirectory(engine)
add_subdirectory(fuzz)
add_subdirectory(io)
add_subdirectory(package)
