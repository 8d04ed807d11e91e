target_sources(mullion_io PRIVATE hints.cpp number_table.cpp polygon_file.cpp window_converter.cpp windows.cpp)
