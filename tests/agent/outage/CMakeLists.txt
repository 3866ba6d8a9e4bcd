covey_test(agent_outage)
