# The assessments of the papers that Backcast implements. resources/README.md gives each value's source.
title: Dolphin and porpoise assessments from the published literature
seed: 1993

stocks:
  eastern_spinner:
    name: Eastern spinner dolphin
    note: >-
      The assessment of Wade 1993. The kills of 1986 and 1987 are inferred from his text, and their CVs are assumed.
    kills: resources/eastern_spinner/kills.csv
    abundance: {year: 1988, estimate: 632700, se: 105700, source: Wade 1993 Table 1}
    backcalc:
      r_max: {from: 0, to: 0.06, step: 0.002, best: 0.04}
      mnpl: {from: 0.5, to: 0.8, step: 0.01, best: 0.6}
      replicates: 1000
      errors: gaussian
      bias_years: [1959, 1972]

  dalls_bering:
    name: Dall's porpoise, Bering Sea
    note: The assessment of Breiwick 1987. The kill rate observed in 1981-85 is assumed for 1952-79.
    kills:
      mothership:
        file: resources/dalls_porpoise/sets.csv
        source: Breiwick 1987 Table 1
        columns: {effort: bering_mothership}
        factors:
          kill_per_set: {value: 0.3, basis: assumed, source: "Breiwick 1987: 0.28 observed in 1981-85"}
    abundance: {year: 1980, estimate: 212000, source: Breiwick 1987 Table 2 (Fourier series)}
    backcalc: {r_max: [0.02, 0.04, 0.06], mnpl: 0.6, replicates: 0}
    scenarios:
      double_rate:
        name: doubled kill rate
        kills:
          mothership:
            factors: &bering_doubled
              kill_per_set: {value: 0.6, basis: assumed, source: Breiwick 1987 Table 3}
      density_dependent:
        name: kill rate follows density
        kills: {mothership: {follows_density: 1980}}
      double_rate_density_dependent:
        name: doubled rate that follows density
        kills: {mothership: {factors: *bering_doubled, follows_density: 1980}}

  dalls_western:
    name: Dall's porpoise, western North Pacific
    note: The assessment of Breiwick 1987. The kill rate observed in 1981-85 is assumed for 1952-79.
    kills:
      mothership: &western
        file: resources/dalls_porpoise/sets.csv
        source: Breiwick 1987 Table 1
        columns: {effort: western_mothership}
        factors:
          kill_per_set: {value: 0.5, basis: assumed, source: "Breiwick 1987: 0.47 observed in 1981-85"}
      land_based:
        <<: *western
        columns: {effort: western_land_based}
    abundance: {year: 1980, estimate: 741000, source: Breiwick 1987 Table 2 (Fourier series)}
    backcalc: {r_max: [0.02, 0.04, 0.06], mnpl: 0.6, replicates: 0}
    scenarios:
      double_rate:
        name: doubled kill rate
        kills:
          mothership: &western_doubled
            factors:
              kill_per_set: {value: 1.0, basis: assumed, source: Breiwick 1987 Table 4}
          land_based: *western_doubled
      density_dependent:
        name: kill rate follows density
        kills: {mothership: {follows_density: 1980}, land_based: {follows_density: 1980}}
      double_rate_density_dependent:
        name: doubled rate that follows density
        kills:
          mothership: {<<: *western_doubled, follows_density: 1980}
          land_based: {<<: *western_doubled, follows_density: 1980}
