add_library(mullion_test_support STATIC
  generators.cpp
  oracle.cpp
)
mullion_configure(mullion_test_support)
target_link_libraries(mullion_test_support PUBLIC mullion::engine Boost::headers TBB::tbb GTest::gtest)
