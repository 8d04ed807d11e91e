find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED PATHS ${MULLION_PYBIND11_FALLBACK})
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

Python_add_library(mullion_python MODULE WITH_SOABI calls.cpp indexes.cpp module.cpp room.cpp sources.cpp)
mullion_configure(mullion_python)
target_compile_definitions(mullion_python PRIVATE MULLION_VERSION="${PROJECT_VERSION}")
target_link_libraries(mullion_python PRIVATE mullion::io pybind11::headers fmt::fmt TBB::tbb)
add_dependencies(mullion_python mullion_cairo mullion_gdal mullion_sqlite)

set(package ${PROJECT_BINARY_DIR}/python/mullion)
set_target_properties(mullion_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH "$ORIGIN/${CMAKE_INSTALL_LIBDIR}")

if(MULLION_WHEEL)
  # The package carries its own libraries, and their modules where load_module looks for them.
  install(TARGETS mullion_python DESTINATION . COMPONENT wheel)
  install(TARGETS mullion_engine mullion_io DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT wheel)
  install(TARGETS mullion_cairo mullion_gdal mullion_sqlite DESTINATION ${CMAKE_INSTALL_LIBDIR}/mullion
          COMPONENT wheel)
else()
  # With PYTHONPATH=build/python the package works in place.
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/mullion mullion/*.py* mullion/py.typed)
  file(MAKE_DIRECTORY ${package})
  foreach(name ${files})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/mullion/${name} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
