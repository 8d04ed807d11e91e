# Settings that every target of the project shares.

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The build tree has the shape of an installed one, so run-time lookups work alike in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH "$ORIGIN" "$ORIGIN/${bin_to_lib}")

function(mullion_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # The error bounds of the predicates assume that every product is rounded.
  target_compile_options(${target} PRIVATE -ffp-contract=off -Wall -Wextra -Wshadow
                                           $<$<BOOL:${MULLION_WERROR}>:-Werror>)
  # g++ 12 sees an overlap in ordinary string concatenation (GCC bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
endfunction()

# Defines mullion_<name> and installs it as mullion::<name>. Its public headers are in ./include.
function(mullion_library name)
  add_library(mullion_${name} SHARED)
  mullion_configure(mullion_${name})
  target_compile_options(mullion_${name} PRIVATE -fno-semantic-interposition)
  target_link_options(mullion_${name} PRIVATE LINKER:-Bsymbolic-functions)
  target_include_directories(mullion_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(mullion_${name} PROPERTIES EXPORT_NAME ${name} VERSION ${PROJECT_VERSION}
                                                   SOVERSION ${PROJECT_VERSION_MAJOR})
  install(TARGETS mullion_${name} EXPORT mullion-targets)
  install(DIRECTORY include/ TYPE INCLUDE)
endfunction()
