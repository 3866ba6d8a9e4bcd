covey_library(PUBLIC agent_mapping shared_config shared_matching PRIVATE absl::flat_hash_set)
