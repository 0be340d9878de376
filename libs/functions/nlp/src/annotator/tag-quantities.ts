import { MONTHS, WEEKDAYS } from './cue-words.js';
import { nameKind } from './lexicon.js';
import { wordAt, wordSet, type Word } from './word.js';

const CURRENCIES = wordSet('dollar dollars cent cents euro euros pounds yen yuan rupees francs');
const ORDINAL =
  /^(?:\d+(?:st|nd|rd|th)|first|second|third|(?:four|fif|six|seven|eigh|nin|ten|eleven|twelf)th)$/;
const YEAR = /^(?:1\d|20)\d\ds?$/;
const DAY = /^[0-3]?\d(?:st|nd|rd|th)?$/;
const CLOCK = /^(?:\d\d?:\d\d(?::\d\d)?(?:[ap]m)?|\d\d?[ap]m)$/;
const HALF_DAYS = wordSet("a.m. p.m. am pm o'clock");
const NAMED_DAYS = wordSet('today yesterday tomorrow');

/** Tags dates, times, money, percentages and other numbers. */
export function tagQuantities(words: readonly Word[]): void {
  for (let begin = 0; begin < words.length;) {
    const [ner, end] = quantityAt(words, begin) ?? ['O', begin + 1];
    while (begin < end) words[begin++].ner = ner;
  }
}

type Quantity = readonly [ner: string, end: number];

function quantityAt(words: readonly Word[], index: number): Quantity | undefined {
  const { lower, pos } = words[index];
  const next = wordAt(words, index + 1);
  if (WEEKDAYS.has(lower) || NAMED_DAYS.has(lower)) return ['DATE', index + 1];
  const dateEnd = endOfDate(words, index);
  if (dateEnd) return ['DATE', dateEnd];
  if (pos === 'CD' && HALF_DAYS.has(next.lower)) return ['TIME', index + 2];
  if (CLOCK.test(lower)) return ['TIME', index + 1];
  if (ORDINAL.test(lower)) return ['ORDINAL', index + 1];
  if (pos !== 'CD' && !(pos === '$' && next.pos === 'CD')) return undefined;
  let end = index + 1;
  while (wordAt(words, end).pos === 'CD') end++;
  const unit = wordAt(words, end).lower;
  if (pos === '$') return ['MONEY', end];
  if (CURRENCIES.has(unit)) return ['MONEY', end + 1];
  if (unit === '%' || unit === 'percent') return ['PERCENT', end + 1];
  if (unit === 'per' && wordAt(words, end + 1).lower === 'cent') return ['PERCENT', end + 2];
  return [end === index + 1 && YEAR.test(lower) ? 'DATE' : 'NUMBER', end];
}

/** Matches "29 January 1839", "Jan. 29, 1839" and their parts. */
function endOfDate(words: readonly Word[], index: number): number | undefined {
  const lowerAt = (at: number): string => wordAt(words, at).lower;
  let end = DAY.test(lowerAt(index)) ? index + 1 : index;
  const month = wordAt(words, end++);
  if (!month.capitalized || !MONTHS.has(month.lower.replace('.', ''))) return undefined;
  if (end === index + 1 && DAY.test(lowerAt(end))) end++;
  if (YEAR.test(lowerAt(end))) return end + 1;
  if (lowerAt(end) === ',' && YEAR.test(lowerAt(end + 1))) return end + 2;
  if (end > index + 1) return end;
  // With no number beside it, a month may be a name, as in "June Carter", or the verb "May".
  const [previous, next] = [wordAt(words, index - 1), wordAt(words, end)];
  if (month.lower === 'may' || nameKind(month.lower) === 'given') {
    return /^(?:IN|TO|JJ|DT)$/.test(previous.pos) && !next.capitalized ? end : undefined;
  }
  return nameKind(previous.lower) === 'given' ? undefined : end;
}
