# The Debian packages that `./run package` makes from the components of install.cmake.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The covey project <packages@covey.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "exploration and mapping with a team of robots")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL agent cli server)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# Gives a daemon's package its settings in /etc, which a plain installation leaves alone, and its maintainer scripts.
function(covey_package_daemon component restarts_on_upgrade)
  set(service covey-${component})
  set(control ${PROJECT_BINARY_DIR}/debian/${service})
  install(FILES deploy/etc/${service} DESTINATION /etc/default COMPONENT ${component} EXCLUDE_FROM_ALL)
  install(FILES deploy/etc/${component}.yaml DESTINATION /etc/covey COMPONENT ${component} EXCLUDE_FROM_ALL)
  file(CONFIGURE OUTPUT ${control}/conffiles CONTENT "/etc/covey/${component}.yaml\n/etc/default/${service}\n")
  set(files ${control}/conffiles)
  foreach(script IN ITEMS postinst postrm prerm)
    configure_file(deploy/debian/${script} ${control}/${script} @ONLY)
    list(APPEND files ${control}/${script})
  endforeach()
  string(TOUPPER ${component} key)
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${service} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_CONTROL_EXTRA ${files} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_SUGGESTS covey PARENT_SCOPE)
endfunction()

covey_package_daemon(server true)
set(CPACK_DEBIAN_SERVER_DESCRIPTION "The server merges one site's maps, runs its missions and sends its robots\ntheir goals.")

# Only whoever is beside a robot knows when it is safe to take its controller away.
covey_package_daemon(agent false)
set(CPACK_DEBIAN_AGENT_DESCRIPTION
    "The agent maps, plans and drives for one robot. With it come the robot\nprofiles, the protos and an example of a driver.")

set(CPACK_DEBIAN_CLI_PACKAGE_NAME covey)
set(CPACK_DEBIAN_CLI_DESCRIPTION "The operator's command, the simulator and the manual.")
# `covey simulate` starts both daemons, and reads the agent's profiles.
set(CPACK_DEBIAN_CLI_PACKAGE_DEPENDS "covey-agent (= ${PROJECT_VERSION}), covey-server (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_CLI_PACKAGE_SUGGESTS bash-completion)

include(CPack)
