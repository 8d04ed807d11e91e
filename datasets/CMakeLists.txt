if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(chip_generator)
endif()
