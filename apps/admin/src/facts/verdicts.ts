import { Check, CircleHelp, X } from 'lucide-react';

export const VERDICTS = [
  { verdict: 'correct', name: 'Correct', tone: 'good', icon: Check, keys: ['1', 'a'] },
  { verdict: 'incorrect', name: 'Incorrect', tone: 'bad', icon: X, keys: ['2', 'x'] },
  { verdict: 'unsure', name: 'Unsure', tone: 'warn', icon: CircleHelp, keys: ['3', 'u'] },
] as const;
