# Each shared library adds to the start of a process, which is most of a query on a saved index.
if(NOT DEFINED Boost_USE_STATIC_LIBS)
  set(Boost_USE_STATIC_LIBS ON)
endif()
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

add_library(mullion_subcommands OBJECT
  arguments.cpp
  build.cpp
  console.cpp
  info.cpp
  listing_flags.cpp
  merge.cpp
  nearest.cpp
  query.cpp
  render.cpp
  serve.cpp
  source_flags.cpp
  subcommand.cpp
  tile_flags.cpp
  tiles.cpp
  verify.cpp
)
mullion_configure(mullion_subcommands)
target_compile_definitions(mullion_subcommands PUBLIC MULLION_VERSION="${PROJECT_VERSION}")
target_link_libraries(mullion_subcommands PUBLIC mullion::io Boost::program_options fmt::fmt TBB::tbb)

add_executable(mullion main.cpp)
mullion_configure(mullion)
target_link_libraries(mullion PRIVATE mullion_subcommands)
add_dependencies(mullion mullion_modules)
install(TARGETS mullion)

if(NOT CMAKE_CROSSCOMPILING)  # It runs what it builds.
  add_subdirectory(manual)
endif()
