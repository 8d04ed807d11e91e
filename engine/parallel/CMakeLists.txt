target_sources(mullion_engine PRIVATE tasks.cpp)
