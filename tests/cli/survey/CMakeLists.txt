covey_test(cli_survey octomap PkgConfig::lzf shared_formats)
