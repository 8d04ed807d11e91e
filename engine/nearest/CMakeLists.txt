target_sources(mullion_engine PRIVATE globe_ruler.cpp plane_ruler.cpp)
