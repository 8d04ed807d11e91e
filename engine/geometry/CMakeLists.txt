target_sources(mullion_engine PRIVATE orientation.cpp)
