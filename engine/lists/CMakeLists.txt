target_sources(mullion_engine PRIVATE list_order.cpp list_writer.cpp)
