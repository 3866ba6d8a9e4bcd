covey_library(PUBLIC server_traffic)
