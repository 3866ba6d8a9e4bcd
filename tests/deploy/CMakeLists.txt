# These check files and installed programs, so they are scripts. A sanitized build installs nothing that is shipped.
if(COVEY_SANITIZE)
  return()
endif()
foreach(name IN ITEMS commands compose installation kubernetes)
  add_test(NAME Deploy.${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(Deploy.${name} PROPERTIES ENVIRONMENT COVEY_BUILD=${PROJECT_BINARY_DIR}
                                                 TIMEOUT ${COVEY_TEST_TIMEOUT_S} LABELS tests_deploy)
endforeach()
