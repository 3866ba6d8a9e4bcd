covey_program(covey-time-cloud cli_output cli_survey shared_formats sim)
