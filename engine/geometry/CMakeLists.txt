target_sources(mullion_engine PRIVATE checks.cpp match.cpp orientation.cpp ring.cpp)
