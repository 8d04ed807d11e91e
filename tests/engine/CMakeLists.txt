add_subdirectory(clip)
add_subdirectory(geometry)
add_subdirectory(index)
add_subdirectory(layout)
