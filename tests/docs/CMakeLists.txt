# Every page of the manual that shows commands with their output is a test.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page ${pages})
  file(STRINGS ${page} blocks REGEX "^```console")
  if(blocks)
    get_filename_component(name ${page} NAME_WE)
    add_test(NAME Manual.${name}
             COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/examples.py $<TARGET_FILE:mullion> ${page})
  endif()
endforeach()
