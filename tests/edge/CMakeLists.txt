covey_test(agent_drivers cli cli_client server_api)
