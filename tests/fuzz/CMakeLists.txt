covey_library(PUBLIC shared_rpc tests_support
              PRIVATE cli_evaluation cli_settings cli_survey server_store shared_formats shared_pki
                      tests_shared_bags_made PkgConfig::lzf PkgConfig::stb)
