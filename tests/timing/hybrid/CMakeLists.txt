covey_program(covey-time-hybrid agent_car shared_formats)
