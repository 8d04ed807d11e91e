target_sources(mullion_engine PRIVATE match.cpp orientation.cpp)
