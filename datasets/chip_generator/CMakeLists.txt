find_package(fmt REQUIRED)

add_executable(generate-chip design.cpp formats.cpp main.cpp)
mullion_configure(generate-chip)
target_compile_options(generate-chip PRIVATE -O0)  # It runs for a moment, and seldom.
target_link_libraries(generate-chip PRIVATE mullion::io fmt::fmt)
