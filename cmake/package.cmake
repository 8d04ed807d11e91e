# The package behind find_package(mullion). The libraries are shared and keep their dependencies
# private, so the exported targets are the whole configuration.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mullion)
install(EXPORT mullion-targets NAMESPACE mullion:: FILE mullion-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/mullion-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/mullion-config-version.cmake DESTINATION ${package_dir})

set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/mullion)
install(FILES LICENSE RENAME copyright DESTINATION ${doc_dir})
install(FILES README.md DESTINATION ${doc_dir})
install(DIRECTORY docs DESTINATION ${doc_dir})
# These are compiled into the binaries, so their notices go along.
foreach(package libjs-leaflet libhwy-dev libfast-float-dev libprotozero-dev libxxhash-dev)
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} RENAME copyright.${package} DESTINATION ${doc_dir} OPTIONAL)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/debian.cmake)
endif()
