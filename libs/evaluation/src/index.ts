export { calibrate, type Bucket, type Calibration } from './calibration.js';
export { drawCalibrationPlot } from './calibration-plot.js';
