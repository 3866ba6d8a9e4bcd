covey_program(covey-time-hybrid agent_car shared_formats)
set_target_properties(covey-time-hybrid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
