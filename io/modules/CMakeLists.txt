target_sources(mullion_io PRIVATE module.cpp)
target_link_libraries(mullion_io PRIVATE ${CMAKE_DL_LIBS})

# Whatever loads modules depends on this target, which builds them all.
add_custom_target(mullion_modules)

if(PROJECT_IS_TOP_LEVEL)
  add_library(mullion::io ALIAS mullion_io)
else()
  # A project that builds only its own target gets the modules too.
  add_library(mullion_io_with_modules INTERFACE)
  target_link_libraries(mullion_io_with_modules INTERFACE mullion_io)
  add_dependencies(mullion_io_with_modules mullion_modules)
  add_library(mullion::io ALIAS mullion_io_with_modules)
endif()

# mullion_module(<name> <source>...) defines and installs mullion_<name>, which load_module("<name>") finds.
function(mullion_module name)
  add_library(mullion_${name} MODULE ${ARGN})
  mullion_configure(mullion_${name})
  target_link_libraries(mullion_${name} PRIVATE mullion_io)
  if(NOT MULLION_SANITIZE)  # A sanitizer's own functions are in the program.
    target_link_options(mullion_${name} PRIVATE LINKER:--no-undefined)
  endif()
  set_target_properties(mullion_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name} INSTALL_RPATH "$ORIGIN/.."
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/mullion)
  add_dependencies(mullion_modules mullion_${name})
  install(TARGETS mullion_${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/mullion)
endfunction()
