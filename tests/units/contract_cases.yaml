# Units for test_contract.py that no small shipped plant has. The rate constants are made up.
format: 1
feeds:
  steam: {fluid: water, P: 9 bar, T: 200 degC, flow: 2 t/h}
  natural: {component_flows: {methane: 75 mol/s, H2O: 234 mol/s}, T: 500 K, P: 2 bar}
  foul: &foul {mole_fractions: {CO: 0.02, O2: 0.1, N2: 0.88}, T: 200 degC, P: 1.5 bar, flow: 100 kmol/h}
  foul_2: *foul
  liquids:
    {vapor_fraction: 0, P: 16 bar, flow: 100 kmol/h, mole_fractions: {propane: 0.4, butane: 0.35, pentane: 0.25}}
  flue: &flue {mole_fractions: {N2: 0.74, O2: 0.04, CO2: 0.11, water: 0.11}, T: 320 degC, P: 1 atm, flow: 9 t/h}
  air: {fluid: air, T: 25 degC, P: 1 atm, flow: 8 t/h}
  flue_2: *flue
  water: {fluid: water, T: 105 degC, P: 16 bar, flow: 8 t/h}
  feedwater: {fluid: water, T: 105 degC, P: 16 bar, flow: auto}
  gas: {fluid: methane, T: 20 degC, P: 1 atm, flow: auto}
  fire_air: {fluid: air, T: 20 degC, P: 1 atm, flow: auto}
  oil: {fluid: therminol_66, T: 260 degC, P: 4 bar, flow: 50 t/h}
  fumes: {mole_fractions: {N2: 0.99, naphthalene: 0.01}, T: 160 degC, P: 1 atm, flow: 2 t/h}
  emulsion: {mole_fractions: {water: 0.75, 1-butanol: 0.25}, T: 60 degC, P: 1 atm, flow: 2 t/h, properties: unifac}
units:
  settler: {type: decanter, in: emulsion, out: {light: organic, heavy: aqueous}, T: 30 degC}
  valve: {type: valve, in: steam, out: let_down, P: 6 bar}
  duct: {type: duct, in: let_down, out: delivered, diameter: 89 mm, length: 120 m, emissivity: 0.9, fittings: 6}
  gibbs: {type: gibbs_reactor, in: natural, out: syngas, T: 850 degC, products: [H2, CO, CO2]}
  cooler: {type: heater, in: syngas, out: cooled, T: 350 degC}
  shift: {type: equilibrium_reactor, in: cooled, out: shifted, reactions: {shift: {equation: CO + H2O = CO2 + H2}}}
  bed:
    type: plug_flow_reactor
    in: foul
    out: clean
    catalyst_mass: 400 kg
    coolant_T: 220 degC
    UA: 20 kW/K
    reactions: &reactions
      burning:
        equation: CO + 1/2 O2 -> CO2
        rate_per_catalyst: 2 kmol/(kg h)
        reference_pressure: 1 bar
        reference_T: 220 degC
        activation_energy: 80 kJ/mol
        orders: {CO: 1, O2: 0.5}
  tank: {type: cstr, in: foul_2, out: clean_2, catalyst_mass: 400 kg, T: 220 degC, reactions: *reactions}
  depropanizer:
    type: shortcut_column
    in: liquids
    out: {distillate: lights, bottoms: heavies}
    P: 15 bar
    light_key: propane
    heavy_key: butane
    light_key_recovery: 99 %
    heavy_key_recovery: 99 %
    reflux_over_minimum: 1.3
  wheel: {type: regenerator, in: {hot: flue, cold: blown}, out: {hot: stack, cold: hot_air}, UA: 4 kW/K}
  fan: {type: compressor, in: air, out: blown, P: 1.1 bar, efficiency: 70 %}
  adsorber: {type: component_splitter, in: shifted, out: [hydrogen, tail_gas], fractions: {hydrogen: {H2: 85 %}}}
  mixer: {type: mixer, in: [clean, clean_2], out: mixed}
  oxidizer:
    type: conversion_reactor
    in: mixed
    out: oxidized
    reactions: {burning: {equation: CO + 1/2 O2 -> CO2, key: CO, conversion: 90 %}}
  exchanger: {type: heat_exchanger, in: {hot: oxidized, cold: heavies}, out: {hot: cool, cold: boiled}, UA: 1 kW/K}
  trap: {type: switch_condenser, in: fumes, out: {gas: off_gas, liquid: crude}, T: 40 degC, melt_T: 100 degC}
  drum:
    type: steam_generator
    in: {hot: flue_2, feedwater: feedwater}
    out: {hot: flue_3, steam: raised, blowdown: blowdown}
    P: 15 bar
    min_approach: 15 K
    blowdown: 2 %
  economizer:
    type: recuperator
    in: {hot: flue_3, cold: water}
    out: {hot: flue_4, cold: hot_water}
    hot_out_T: 160 degC
    tubes_per_row: 8
    rows_per_pass: 1
    outer_diameter: 31.8 mm
    wall_thickness: 3 mm
    length: 1.2 m
    wall_conductivity: 45 W/mK
    layout: staggered
    transverse_pitch: 70 mm
    longitudinal_pitch: 62 mm
    fins: {height: 12 mm, thickness: 1 mm, pitch: 5 mm, conductivity: 45 W/mK}
  oil_heater:
    type: hot_oil_heater
    in: {fuel: gas, air: fire_air, oil: oil}
    out: {oil: hot_oil, flue: fire_gas}
    oil_out_T: 300 degC
    flue_T: 350 degC
    dry_O2: 3 %
    shell_loss: 15 kW
    unaccounted_loss: 0 kW
