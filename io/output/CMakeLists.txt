target_sources(mullion_io PRIVATE
  answers.cpp
  hit_schema.cpp
  info_text.cpp
  ordered_output.cpp
  output_format.cpp
  shape_text.cpp
  sum.cpp
  text_format.cpp
)
