export {
  dropKeptWeights,
  keepWeights,
  listKeptWeights,
  stopUsingKeptWeights,
  useKeptWeights,
} from './kept-weights.js';
