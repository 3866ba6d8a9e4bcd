covey_library(PUBLIC agent_control)
