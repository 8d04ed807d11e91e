add_subdirectory(mullion)
if(MULLION_BENCH)
  add_subdirectory(bench)
endif()
