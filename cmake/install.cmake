# What `cmake --install` puts under a prefix. Each component is one Debian package, and no file is in two.

set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# The programs look for one another in bin, and for profiles and worlds in share/covey, so these names are fixed.
function(covey_install_program program component)
  install(TARGETS ${program} DESTINATION bin COMPONENT ${component})
  install(FILES deploy/completion.bash DESTINATION share/bash-completion/completions RENAME ${program}
          COMPONENT ${component})
endfunction()

covey_install_program(covey-server server)
install(FILES deploy/systemd/covey-server.service DESTINATION lib/systemd/system COMPONENT server)

covey_install_program(covey-agent agent)
install(FILES deploy/systemd/covey-agent.service DESTINATION lib/systemd/system COMPONENT agent)
install(DIRECTORY configs/robots DESTINATION share/covey COMPONENT agent)
# A driver is written on the robot, which may have only this package.
install(DIRECTORY proto/covey DESTINATION share/covey/proto COMPONENT agent)
install(FILES docs/driver.py DESTINATION share/covey COMPONENT agent)

covey_install_program(covey cli)
covey_install_program(covey-sim cli)
install(DIRECTORY configs/worlds DESTINATION share/covey COMPONENT cli)
install(DIRECTORY docs/ DESTINATION share/doc/covey COMPONENT cli PATTERN __pycache__ EXCLUDE)
