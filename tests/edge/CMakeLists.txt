covey_test(agent_drivers cli_client server_api)
