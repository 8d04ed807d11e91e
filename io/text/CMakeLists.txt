target_sources(mullion_io PRIVATE csv.cpp encoding.cpp json_cursor.cpp shape_text.cpp strings.cpp value_text.cpp)
