covey_library(PUBLIC shared_rpc PRIVATE prometheus-cpp::core PkgConfig::httplib)
