# Highway's headers are all that is used; targets.cpp says why.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
target_include_directories(mullion_engine SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_sources(mullion_engine PRIVATE targets.cpp)
