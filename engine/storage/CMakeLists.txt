target_sources(mullion_engine PRIVATE blob.cpp)
