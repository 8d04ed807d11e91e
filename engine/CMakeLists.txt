find_package(TBB REQUIRED)

mullion_library(engine)
target_link_libraries(mullion_engine PRIVATE TBB::tbb)

add_subdirectory(clip)
add_subdirectory(geometry)
add_subdirectory(index)
add_subdirectory(kernels)
add_subdirectory(layout)
add_subdirectory(lists)
add_subdirectory(parallel)
add_subdirectory(storage)
add_subdirectory(trees)
