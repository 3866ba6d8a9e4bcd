covey_test(cli_teleop)
