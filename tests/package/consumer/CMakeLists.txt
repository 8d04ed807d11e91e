# A user's project, which takes Mullion from a git URL or else finds it installed.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(MULLION_URL)
  include(FetchContent)
  FetchContent_Declare(mullion GIT_REPOSITORY ${MULLION_URL} GIT_TAG main)
  FetchContent_MakeAvailable(mullion)
else()
  find_package(mullion 0.1 REQUIRED)
endif()

include(GNUInstallDirs)
set(CMAKE_INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")

add_executable(count_segments count_segments.cpp)
target_link_libraries(count_segments PRIVATE mullion::engine)
install(TARGETS count_segments)

if(TARGET mullion::io)
  add_executable(count_features count_features.cpp)
  target_link_libraries(count_features PRIVATE mullion::io)
  install(TARGETS count_features)
endif()
