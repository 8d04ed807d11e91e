target_sources(mullion_engine PRIVATE polygon_query.cpp polygon_window.cpp prepared_polygon.cpp)
