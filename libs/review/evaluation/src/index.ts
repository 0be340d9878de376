export { measureAccuracy } from './accuracy.js';
export { wilson } from './calibration.js';
export { drawCalibrationPlot } from './calibration-plot.js';
export { countCalibration } from './calibration-table.js';
export { changedFacts, listChanges } from './changes.js';
export { strongestFeatures } from './features.js';
export { measureSupervision } from './supervision.js';
export { measureVoters } from './voter-accuracy.js';
export { findVoters } from './voters.js';
