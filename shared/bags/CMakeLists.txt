covey_library(PUBLIC shared_formats shared_ros PRIVATE PkgConfig::lz4 PkgConfig::zstd SQLite::SQLite3 ZLIB::ZLIB)
