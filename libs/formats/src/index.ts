export type { CopyText } from './copy-text.js';
