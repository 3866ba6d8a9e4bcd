# A road 7 m wide that ends at x = 40.
#   covey simulate --world dead_end --robot mainbot --start=35,0,0 --goal=5,0,3.14 --out DIR
bounds: [0, -3.5, 40, 3.5]
