target_sources(mullion_io PRIVATE saved_file.cpp)
