target_sources(mullion_io PRIVATE flag_values.cpp picture_flags.cpp source_flags.cpp tile_flags.cpp)
