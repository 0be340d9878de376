import { InvalidArgumentError } from 'commander';

export function parseProbability(given: string): number {
  if (given.trim() !== '' && Number(given) >= 0 && Number(given) <= 1) return Number(given);
  throw new InvalidArgumentError('It must be a number from 0 to 1.');
}
