link_libraries(mullion::io)

add_subdirectory(layout)
add_subdirectory(source)
