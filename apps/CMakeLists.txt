if(MULLION_BENCH)
  add_subdirectory(bench)
endif()
