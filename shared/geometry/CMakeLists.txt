covey_library(PUBLIC Eigen3::Eigen PRIVATE PkgConfig::geographiclib)
