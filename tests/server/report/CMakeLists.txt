covey_test(server_report nlohmann_json::nlohmann_json)
