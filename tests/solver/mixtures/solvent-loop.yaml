format: 1
properties: nrtl
feeds:
  feed: {mole_fractions: {ethanol: 0.85, water: 0.15}, vapor_fraction: 0, P: 1.2 bar, flow: 100 kmol/h}
  makeup: {fluid: ethylene glycol, T: 80 degC, P: 1.2 bar, flow: auto}
units:
  mix: {type: mixer, in: [makeup, lean], out: solvent}
  extractive: {type: column, in: [solvent, feed], out: {distillate: ethanol, bottoms: rich}, stages: 24, feed_stages: {solvent: 4, feed: 17}, P: 1 atm, reflux_ratio: 0.5, distillate_flow: 85 kmol/h}
  recovery: {type: column, in: rich, out: {distillate: water, bottoms: hot_lean}, stages: 12, feed_stage: 6, P: 0.3 bar, reflux_ratio: 1, bottoms_mole_fractions: {water: 0.01 %}}
  pump: {type: pump, in: hot_lean, out: lean_hp, P: 1.2 bar, efficiency: 70 %}
  cooler: {type: heater, in: lean_hp, out: lean, T: 80 degC}
specs:
  solvent_rate: {vary: makeup.flow, until: solvent.mole_flow, equals: 80 kmol/h}
