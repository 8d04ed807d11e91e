target_sources(mullion_io PRIVATE number_table.cpp windows.cpp)
