covey_library(PUBLIC agent_sensing shared_config shared_grid shared_messages
              PRIVATE absl::function_ref octomap pcl_filtering shared_search)
