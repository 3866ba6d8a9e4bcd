covey_test(cli_watch)
