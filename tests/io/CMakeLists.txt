link_libraries(mullion::io)

add_subdirectory(layout)
add_subdirectory(library)
add_subdirectory(maps)
add_subdirectory(saved)
add_subdirectory(source)
add_subdirectory(text)
add_subdirectory(tiles)
