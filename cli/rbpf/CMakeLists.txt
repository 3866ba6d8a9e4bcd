covey_library(PUBLIC shared_matching PRIVATE absl::flat_hash_set)
