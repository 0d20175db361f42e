# From sightings to stock status. simulate.py wrote both tables, with 430,000 coastal spinners in the water.
title: From line-transect sightings to stock status (simulated data)

stocks:
  coastal_spinner:
    name: Coastal spinner dolphin (simulated)
    note: The sightings and the kills are simulated, and describe no real stock.
    abundance:
      year: 2018                       # the surveys of 2016-2020 are pooled into one estimate
      sightings: sightings.csv
      units: {distance: km, effort: km, area: km2}
      truncation: 5.5
      detection: hazard_rate
      pool: {offshore: [middle, west]} # the west has too few schools for a function of its own
      species: coastal spinner
      unidentified:
        unidentified spinner: [coastal spinner, oceanic spinner]
        unidentified dolphin: all
      bootstrap: 1000
      source: simulate.py
    kills: kills.csv
    backcalc:
      r_max: {from: 0.02, to: 0.06, step: 0.01, best: 0.04}
      mnpl: 0.6
    limits: {r_max: 0.04, recovery_factor: 0.5}
