# The .deb: one package with the command, the libraries and their development files.

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "Mullion contributors" CACHE STRING "The package's maintainer, as Name <address>")
set(CPACK_PACKAGE_DESCRIPTION
    "Mullion finds what meets a window, by true geometry and without an epsilon.
It reads road maps and GDSII, OASIS and LEF/DEF layouts, cuts tiles, draws
pictures and serves a viewer. This package has the command and the C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                                WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

# dpkg-shlibdeps reads every binary, so it also finds what the modules link, such as GDAL.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(NOT MULLION_ENGINE_ONLY)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)  # For the legends of pictures.
endif()
# The headers include only the standard library, and the CMake package looks for no other.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++ (>= 4:12) | c++-compiler, cmake, bash-completion")

include(CPack)
