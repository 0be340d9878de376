import type { Sample } from '#http/api';
import { counted, formatCount } from '../../components/index.js';

export const MEASURES: Record<Sample['estimates'][number]['measure'], string> = {
  precision: 'Precision',
  recall: 'Recall',
  'candidate-recall': 'Recall among candidates',
  share: 'Correct among these',
};

export function describeSample({
  strategy,
  states,
  population,
  threshold,
  containing,
}: Sample): string {
  const some = `${formatCount(states.length)} of`;
  switch (strategy) {
    case 'above':
      return `${some} ${counted(population, 'fact')} at ${threshold} or more`;
    case 'stratified':
      return `${some} all ${counted(population, 'candidate')}, by strata of probability`;
    case 'random':
      if (population === 0) return `${counted(states.length, 'candidate')}, at random`;
      return `${some} all ${counted(population, 'candidate')}`;
    case 'uncertain':
      return `The ${counted(states.length, 'fact')} nearest 0.5`;
    case 'texts':
      return `${some} ${counted(population, 'text')}${containing ? ` with ${containing}` : ''}`;
    case 'file':
      return `${counted(population, 'item')} from a Mindtagger task`;
  }
}

export const countJudged = (states: string): number => states.replaceAll('-', '').length;
