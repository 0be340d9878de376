export { interruptibly } from './interruption.js';
export { note } from './note.js';
export { runMain } from './run-main.js';
