# Builds that check themselves as they run. `./run sanitize` and `./run fuzz` give each a folder of its own.

set(COVEY_SANITIZE "" CACHE STRING "address (with undefined behaviour), thread, or fuzz (address, for libFuzzer)")
set(COVEY_TEST_TIMEOUT_S 600)
if(NOT COVEY_SANITIZE)
  return()
elseif(COVEY_SANITIZE STREQUAL "thread")
  set(sanitizers -fsanitize=thread)
elseif(COVEY_SANITIZE MATCHES "^(address|fuzz)$")
  # Debian's libraries keep no run-time types for some of their classes, which the vptr check needs.
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize=vptr -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  # These are made at every use of a pointer, and are slow to compile. A bad one faults, or ASan sees it.
  list(APPEND sanitizers -fno-sanitize=null,alignment,pointer-overflow,object-size)
else()
  message(FATAL_ERROR "COVEY_SANITIZE is ${COVEY_SANITIZE}; the choices are address, thread, fuzz")
endif()

set(COVEY_TEST_TIMEOUT_S 6000)
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -DNDEBUG -fno-omit-frame-pointer")
set(COVEY_WARNINGS -w) # Instrumented code draws false ones; the default build has the true ones.
add_compile_options(${sanitizers})
add_link_options(${sanitizers})
if(COVEY_SANITIZE STREQUAL "fuzz")
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize=function)
endif()
