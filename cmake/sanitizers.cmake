# Instrumented builds, for clang. `./run sanitize` and `./run fuzz` use them.
#   address  ASan and UBSan. The libraries also report coverage, so the same build serves the fuzzers.
#   thread   TSan

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "MULLION_SANITIZE needs clang")
endif()

if(MULLION_SANITIZE STREQUAL address)
  # The checks of dynamic types would double the size of the code.
  set(sanitizers -fsanitize=address,undefined -fno-sanitize=vptr,function -fno-sanitize-recover=all)
  # ASan can't see an index that leaves one array of a mapped file for the next, but these can.
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_compile_options($<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,SHARED_LIBRARY>:-fsanitize=fuzzer-no-link>)
elseif(MULLION_SANITIZE STREQUAL thread)
  set(sanitizers -fsanitize=thread)
else()
  message(FATAL_ERROR "MULLION_SANITIZE is address or thread, not ${MULLION_SANITIZE}")
endif()

add_compile_options(${sanitizers} -O1 -gline-tables-only -fno-omit-frame-pointer)
add_link_options(${sanitizers})
