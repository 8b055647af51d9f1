format: 1
properties: peng-robinson
feeds:
  gas: {mole_fractions: {N2: 0.0066, H2S: 0.0003, CO2: 0.0003, methane: 0.7576, ethane: 0.1709, propane: 0.0413, isobutane: 0.0068, butane: 0.0101, isopentane: 0.0028, pentane: 0.0027, hexane: 0.0006}, T: 15 degC, P: 6200 kPa, flow: 1440 kmol/h}
units:
  inlet: {type: flash, in: gas, out: {vapor: v1, liquid: l1}, P: 6200 kPa}
  gasgas: {type: heat_exchanger, in: {hot: v1, cold: cold_gas}, out: {hot: v2, cold: sales}, min_approach: 5 K, hot_pressure_drop: 35 kPa, cold_pressure_drop: 35 kPa}
  chiller: {type: heater, in: v2, out: v3, T: -15.05 degC, pressure_drop: 35 kPa}
  lts: {type: flash, in: v3, out: {vapor: cold_gas, liquid: ngl}, P: 6130 kPa}
