link_libraries(mullion::io)

add_subdirectory(source)
