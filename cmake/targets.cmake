# One target for each folder, named after its path: `shared/grid` is `shared_grid`. A folder links only what it
# lists, so the linker enforces the boundaries between the programs.

# Adds `folder` and every folder beneath it that has a CMakeLists.txt.
function(covey_add_folders folder)
  file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH path)
    add_subdirectory(${path})
  endforeach()
endfunction()

macro(covey_describe_folder)
  file(RELATIVE_PATH target ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  string(REPLACE "/" "_" target ${target})
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  foreach(source IN LISTS sources)
    file(STRINGS ${source} includes_itself REGEX "^#define HWY_TARGET_INCLUDE")
    if(includes_itself) # Once for each instruction set.
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
      if(COVEY_SANITIZE STREQUAL "fuzz") # Clang 19 never ends on some instrumented vector code.
        set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS HWY_COMPILE_ONLY_STATIC)
      endif()
    endif()
  endforeach()
endmacro()

function(covey_configure target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE ${COVEY_WARNINGS})
endfunction()

# A library of this folder's sources, less main.cc. The arguments are those of target_link_libraries.
function(covey_library)
  covey_describe_folder()
  add_library(${target} STATIC ${sources})
  covey_configure(${target})
  target_link_libraries(${target} ${ARGN})
endfunction()

# A program in build/bin, from this folder's main.cc and the libraries listed.
function(covey_program name)
  add_executable(${name} main.cc)
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  covey_configure(${name})
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

# A test program of this folder's sources and the libraries listed.
function(covey_test)
  covey_describe_folder()
  add_executable(${target} ${sources})
  covey_configure(${target})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
  target_link_libraries(${target} PRIVATE ${ARGN} tests_support GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                       DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${COVEY_TEST_TIMEOUT_S} LABELS ${target})
endfunction()
