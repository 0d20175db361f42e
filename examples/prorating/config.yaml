# A kill series prorated from three sources. Every number here is made up.
title: Prorating kills from their sources (made-up data)

stocks:
  coastal:
    name: Coastal dolphin (simulated)
    note: Every input is made up, to show how prorating works.
    kills:
      early_fishery:                 # all dolphins killed, of which this stock is a share
        file: all_dolphins.csv
        basis: simulated
        factors:
          stock_share: {value: 0.35, cv: 0.1, share: true}
          unseen: {value: 1.1, cv: 0.05, shared: unseen_deaths}
      later_fishery:                 # the observed fleet's kill, raised to the whole fleet
        file: observed_fleet.csv
        basis: simulated
        factors:
          fleet: {column: all_sets, over: observed_sets}
          unseen: {value: 1.1, cv: 0.05, shared: unseen_deaths}   # the same draw as above
      hunt:                          # known only as a range; it overlaps both fisheries
        file: hunt.csv
        basis: simulated
        factors:
          struck_and_lost: {value: 1.3, sd: 0.1}
    abundance: {year: 1981, estimate: 45000, cv: 0.2, basis: simulated}
    backcalc:
      r_max: {from: 0.02, to: 0.06, step: 0.005, best: 0.04}
      mnpl: 0.6
      bias_years: [1970, 1974]
    scenarios:
      larger_share:                  # the number replaces the value, and the CV stays
        kills: {early_fishery: {factors: {stock_share: 0.5}}}
      no_hunt:
        kills: {hunt: null}
