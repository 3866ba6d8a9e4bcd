covey_library(PUBLIC sim)
covey_program(covey-trials tests_trials cli_output cli_simulation)
