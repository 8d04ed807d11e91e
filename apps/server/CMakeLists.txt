find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_path(LEAFLET_DIR leaflet.css PATHS /usr/share/javascript/leaflet DOC "Leaflet 1.7 or later" REQUIRED)

# Writes the source that defines embedded() for these files.
function(embed output)
  set(cases "")
  foreach(path ${ARGN})
    file(READ ${path} hex HEX)
    file(SIZE ${path} size)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
    get_filename_component(name ${path} NAME)
    string(APPEND cases "  if (name == \"${name}\") return {\"${escaped}\", ${size}};\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "apps/server/embedded.hpp"

std::string_view mullion::server::embedded(std::string_view name) {
@cases@  return {};
}
]])
endfunction()

set(viewer index.html panel.js state.js viewer.css viewer.js)
list(TRANSFORM viewer PREPEND ${PROJECT_SOURCE_DIR}/apps/viewer/)
embed(${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
      ${viewer} ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json ${LEAFLET_DIR}/leaflet.css ${LEAFLET_DIR}/leaflet.js)

mullion_module(server
  ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
  catalogue.cpp
  collection.cpp
  feature_routes.cpp
  http.cpp
  message.cpp
  query_routes.cpp
  site.cpp
  tile_routes.cpp
  viewer_routes.cpp
)
target_compile_definitions(mullion_server PRIVATE BOOST_BEAST_USE_STD_STRING_VIEW BOOST_ASIO_DISABLE_CO_AWAIT)
target_link_libraries(mullion_server PRIVATE Boost::headers fmt::fmt Threads::Threads)
