covey_test(tests_faults)
