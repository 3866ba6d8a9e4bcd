covey_library(PUBLIC server_site)
