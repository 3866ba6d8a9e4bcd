# A U-shaped road, 5 m wide, with legs 300 m long and 17.5 m apart, and a van parked in each leg.
#   covey simulate --world u_road --robot mainbot --start=3,0,0 --goal=3,17.5 --max-time 1000 --out DIR
bounds: [0, -2.5, 302.5, 20]
boxes:
  - {x: 148.75, y: 8.75, length: 297.5, width: 12.5, z_max: 2}
  - {x: 100, y: -1.3, length: 4.5, width: 1.8, z_max: 1.5}
  - {x: 180, y: 16.3, length: 4.5, width: 1.8, z_max: 1.5}
