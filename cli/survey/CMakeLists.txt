covey_library(PUBLIC agent_obstacles shared_grid shared_status PRIVATE PkgConfig::lzf PkgConfig::stb shared_formats)
