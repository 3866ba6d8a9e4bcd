# The page's files are compiled in, so that the programs need none of them at run time.
foreach(name page.html page.css page.js map_view.js chart.js)
  file(READ ${name} ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${name})
endforeach()
configure_file(page_files.h.in page_files.h @ONLY)

covey_library(PUBLIC server_site PRIVATE nlohmann_json::nlohmann_json shared_rpc)
target_include_directories(server_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
