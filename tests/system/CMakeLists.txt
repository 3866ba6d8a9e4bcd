covey_test(cli_client shared_formats shared_process shared_rpc sim_daemon tests_load tests_shared_bags_made nlohmann_json::nlohmann_json PkgConfig::httplib SQLite::SQLite3)
add_dependencies(tests_system covey covey-agent covey-load covey-server covey-sim)
