find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
find_library(GEOS_CPP_LIBRARY geos REQUIRED)

add_executable(mullion-bench
  boost_peer.cpp
  boost_searches.cpp
  build_race.cpp
  chart.cpp
  feature_race.cpp
  geos_peer.cpp
  geos_searches.cpp
  main.cpp
  middle_race.cpp
  neighbour_race.cpp
  point_race.cpp
  race.cpp
  search_race.cpp
  update_race.cpp
  window_race.cpp
  windows.cpp
  workloads.cpp
)
mullion_configure(mullion-bench)
target_include_directories(mullion-bench SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
target_compile_definitions(mullion-bench PRIVATE USE_UNSTABLE_GEOS_CPP_API BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(mullion-bench PRIVATE mullion::io Boost::program_options fmt::fmt TBB::tbb ${GEOS_CPP_LIBRARY})

add_executable(mullion-layout-timer layout_timer.cpp)
mullion_configure(mullion-layout-timer)
target_link_libraries(mullion-layout-timer PRIVATE mullion::io fmt::fmt)
add_dependencies(mullion-bench mullion-layout-timer mullion_modules)

if(MULLION_PYTHON)
  add_executable(mullion-batch-timer batch_timer.cpp windows.cpp workloads.cpp)
  mullion_configure(mullion-batch-timer)
  target_link_libraries(mullion-batch-timer PRIVATE mullion::io fmt::fmt)
  add_dependencies(mullion-bench mullion-batch-timer mullion_python)
endif()
