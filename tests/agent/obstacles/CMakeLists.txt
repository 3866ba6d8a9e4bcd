covey_test(agent_obstacles cli_simulation sim)
