target_sources(mullion_io PRIVATE windows.cpp)
