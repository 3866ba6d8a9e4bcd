covey_library(PUBLIC shared_bags PRIVATE PkgConfig::lz4 PkgConfig::zstd SQLite::SQLite3 ZLIB::ZLIB)
