find_library(XXHASH_LIBRARY xxhash REQUIRED)

set(fuzzers containers filter gds geojson lefdef oasis saved windows)
list(TRANSFORM fuzzers APPEND .cpp OUTPUT_VARIABLE sources)

add_library(fuzz_harness OBJECT harness.cpp questions.cpp ../support/one_tbb_thread.cpp)
mullion_configure(fuzz_harness)
target_link_libraries(fuzz_harness PUBLIC mullion::io TBB::tbb ${XXHASH_LIBRARY})

if(NOT MULLION_SANITIZE STREQUAL address)
  # There is no libFuzzer to link, but the linters see what is listed here.
  target_sources(fuzz_harness PRIVATE ${sources})
  set_target_properties(fuzz_harness PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

add_custom_target(fuzzers)
add_dependencies(fuzzers mullion)
foreach(name ${fuzzers})
  add_executable(fuzz_${name} ${name}.cpp)
  mullion_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endforeach()

add_test(NAME Fuzzers.PassTheirSeeds
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/fuzz.py ${PROJECT_BINARY_DIR} --seconds 0)
