format: 1
properties: peng-robinson
feeds:
  feed: {mole_fractions: {propylene: 0.6, propane: 0.4}, vapor_fraction: 0, P: 12 bar, flow: 272 kmol/h}
units:
  column: {type: column, in: [reflux, feed], out: {distillate: overhead, bottoms: propane}, condenser: none, stages: 120, feed_stages: {reflux: 1, feed: 80}, P: 11 bar, pressure_drop: 0.6 bar, bottoms_flow: 113 kmol/h}
  comp: {type: compressor, in: overhead, out: hot, P: 18 bar, efficiency: 78 %}
  reb: {type: heater, in: hot, out: condensed, duty: {from: column.reboiler_duty, times: -1}, heat_to: column}
  trim: {type: heater, in: condensed, out: liquid, T: 35 degC}
  tee: {type: splitter, in: liquid, out: [to_reflux, propylene], fractions: {propylene: 6 %}}
  valve: {type: valve, in: to_reflux, out: reflux, P: 11 bar}
