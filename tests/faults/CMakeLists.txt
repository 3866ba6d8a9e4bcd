covey_library(PUBLIC agent agent_uplink server server_store shared_formats sim tests_support PRIVATE SQLite::SQLite3)
covey_program(covey-faults tests_faults)
