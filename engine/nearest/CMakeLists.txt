target_sources(mullion_engine PRIVATE globe_ruler.cpp nearest_segments.cpp plane_ruler.cpp)
