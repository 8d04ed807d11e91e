find_package(PkgConfig REQUIRED)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)

mullion_module(cairo module.cpp)
target_link_libraries(mullion_cairo PRIVATE PkgConfig::CAIRO)
