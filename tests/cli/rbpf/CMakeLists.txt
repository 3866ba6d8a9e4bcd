covey_test(cli_rbpf)
