if(COVEY_SANITIZE STREQUAL "fuzz")
  covey_program(covey-fuzz tests_fuzz)
  target_link_options(covey-fuzz PRIVATE -fsanitize=fuzzer)
else() # It is still compiled and linted.
  add_library(tests_fuzz_program OBJECT main.cc)
  covey_configure(tests_fuzz_program)
  target_link_libraries(tests_fuzz_program PRIVATE tests_fuzz)
endif()
