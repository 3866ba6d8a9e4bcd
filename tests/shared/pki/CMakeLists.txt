covey_test(shared_pki)
