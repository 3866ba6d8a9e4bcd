covey_test(shared_formats shared_process shared_rpc sim_daemon nlohmann_json::nlohmann_json PkgConfig::httplib SQLite::SQLite3)
add_dependencies(tests_system covey covey-agent covey-server covey-sim)
