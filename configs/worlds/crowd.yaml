# A concourse, 18 m by 10 m, that five people pace: three across it and two along it.
# Drive from 1.5,5,0 to 16.5,5. More robots go from 1.5,2,0 to 16.5,8 and from 16.5,2,3.14 to 1.5,8.
bounds: [0, 0, 18, 10]
cylinders:
  # Pillars
  - {x: 6, y: 3, radius: 0.25, z_max: 3}
  - {x: 6, y: 7, radius: 0.25, z_max: 3}
  - {x: 12, y: 3, radius: 0.25, z_max: 3}
  - {x: 12, y: 7, radius: 0.25, z_max: 3}
boxes:
  # Two kiosks, which hide whoever is behind them
  - {x: 8, y: 7.4, length: 1.4, width: 2.4, z_max: 2.4}
  - {x: 8.6, y: 2, length: 1.6, width: 1.6, z_max: 2.4}
walkers:
  - {path: [[4.5, 1], [4.5, 9]], speed: 1.0, radius: 0.25}
  - {path: [[9.4, 9], [10.2, 1]], speed: 1.0, radius: 0.25}
  - {path: [[13, 8.5], [14.5, 1.5]], speed: 1.0, radius: 0.25}
  - {path: [[15, 5], [3, 5]], speed: 1.0, radius: 0.25}
  - {path: [[3, 3.8], [11, 4.2], [15, 6.5]], speed: 1.0, radius: 0.25}
