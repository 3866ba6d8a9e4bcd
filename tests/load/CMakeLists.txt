covey_library(PUBLIC agent agent_uplink cli_client server shared_formats sim PRIVATE nlohmann_json::nlohmann_json)
covey_program(covey-load tests_load)
