target_sources(mullion_io PRIVATE
  answers.cpp
  hit_schema.cpp
  info_text.cpp
  ordered_output.cpp
  output_format.cpp
  sum.cpp
  text_format.cpp
)
