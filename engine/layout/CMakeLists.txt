target_sources(mullion_engine PRIVATE
  builder.cpp
  count.cpp
  index.cpp
  layout.cpp
  list.cpp
  nearest.cpp
  path_outline.cpp
  query.cpp
  transform.cpp
  unit.cpp
  walk.cpp
)
