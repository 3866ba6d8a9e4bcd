if(COVEY_SANITIZE STREQUAL "fuzz")
  covey_program(covey-fuzz tests_fuzz)
  target_link_options(covey-fuzz PRIVATE -fsanitize=fuzzer)
endif()
