target_sources(mullion_io PRIVATE encoding.cpp strings.cpp)
