export { printable } from './output/note.js';
