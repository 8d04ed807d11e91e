cmake_minimum_required(VERSION 3.22)
project(mullion VERSION 0.1.0 DESCRIPTION "Exact window queries on maps and chip layouts" LANGUAGES CXX)

option(MULLION_ENGINE_ONLY "Build mullion::engine alone, without GDAL" OFF)
option(MULLION_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MULLION_BENCH "Build the benchmark" OFF)
option(MULLION_PYTHON "Build the Python module, into python/ of the build folder" OFF)
option(MULLION_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/targets.cmake)

add_subdirectory(engine)
if(NOT MULLION_ENGINE_ONLY)
  add_subdirectory(io)
  add_subdirectory(apps)
  add_subdirectory(datasets)
endif()
if(MULLION_TESTS AND NOT MULLION_ENGINE_ONLY)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/package.cmake)
