find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(FastFloat REQUIRED)
find_library(LIBDEFLATE deflate REQUIRED)

mullion_library(io)
target_link_libraries(mullion_io PUBLIC mullion::engine
                                 PRIVATE TBB::tbb fmt::fmt FastFloat::fast_float ${LIBDEFLATE})

add_subdirectory(modules)  # First, since it defines mullion_module.

add_subdirectory(cairo)
add_subdirectory(files)
add_subdirectory(flags)
add_subdirectory(gdal)
add_subdirectory(grid)
add_subdirectory(library)
add_subdirectory(maps)
add_subdirectory(output)
add_subdirectory(render)
add_subdirectory(saved)
add_subdirectory(layout)
add_subdirectory(source)
add_subdirectory(sqlite)
add_subdirectory(text)
add_subdirectory(tiles)
add_subdirectory(windows)
