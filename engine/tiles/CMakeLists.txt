target_sources(mullion_engine PRIVATE
  simplify.cpp
  snap_rounding.cpp
  tile_choice.cpp
  tile_features.cpp
  tile_geometry.cpp
  tile_id.cpp
  tile_shards.cpp
)
