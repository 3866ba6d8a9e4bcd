covey_program(covey-time-control agent sim)
