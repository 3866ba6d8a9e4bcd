covey_library(PUBLIC shared_geometry absl::statusor PRIVATE shared_formats)
