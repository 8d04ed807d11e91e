target_sources(mullion_io PRIVATE number_table.cpp polygon_file.cpp window_converter.cpp windows.cpp)
