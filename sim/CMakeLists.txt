covey_library(PUBLIC shared_config shared_geometry shared_grid shared_messages shared_status
              PRIVATE absl::random_distributions shared_formats)
