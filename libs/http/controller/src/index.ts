export { runController, type ControllerOptions } from './run-controller.js';
