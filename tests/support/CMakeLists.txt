add_library(mullion_test_support STATIC
  command.cpp
  files.cpp
  generators.cpp
  oracle.cpp
)
mullion_configure(mullion_test_support)
target_link_libraries(mullion_test_support PUBLIC mullion::engine Boost::headers TBB::tbb GTest::gtest)
target_compile_definitions(mullion_test_support PRIVATE MULLION_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                        MULLION_COMMAND="$<TARGET_FILE:mullion>"
                                                        MULLION_DATA_DIR="${MULLION_DATA_DIR}")
