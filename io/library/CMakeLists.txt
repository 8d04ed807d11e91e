target_sources(mullion_io PRIVATE dataset.cpp open.cpp)
