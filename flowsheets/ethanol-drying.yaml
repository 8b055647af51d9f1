# Ethanol is dried past its azeotrope with cyclohexane, which circulates through both columns. The sizes are assumed.
format: 1
name: Ethanol drying with an entrainer
properties: unifac

feeds:
  spirit: {mole_fractions: {ethanol: 84 %, water: 16 %}, vapor_fraction: 0, P: 1.1 bar, flow: 100 kmol/h}
  makeup: {fluid: cyclohexane, T: 40 degC, P: 1.1 bar, flow: auto}

units:
  dryer:
    type: column
    in: [spirit, makeup, recycle]
    out: {distillate: aqueous, bottoms: ethanol}
    stages: 20
    feed_stage: 6
    P: 1 atm
    reflux_T: 40 degC
    decanter: {light: 100 %, heavy: 30 %}
    bottoms_mole_fractions: {cyclohexane: 0.01 %}
    tray_spacing: 0.6 m
  recovery:
    type: column
    in: aqueous
    out: {distillate: recycle, bottoms: water}
    stages: 18
    feed_stage: 12
    P: 1 atm
    reflux_ratio: 1.5
    bottoms_mole_fractions: {water: 99.9 %}
    tray_spacing: 0.6 m

specs:
  # The make-up replaces what the ethanol carries away. How much circulates follows from how hard the dryer boils.
  inventory: {vary: makeup.flow, until: dryer.boilup_ratio, equals: 4.3}

accept:
  liquid_split: The example shows the method. A design needs NRTL pairs from measured tie lines
