covey_library(PUBLIC server_mapping)
