target_sources(mullion_engine PRIVATE
  feature_index.cpp
  feature_nearest.cpp
  feature_segments.cpp
  feature_shapes.cpp
  run_bounds.cpp
  shape_match.cpp
)
