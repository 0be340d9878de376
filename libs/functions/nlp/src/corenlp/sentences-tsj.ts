import { describeError, didYouMean, UserError } from '#base/diagnostics';
import type { ApiDocument, ApiSentence } from './api.js';
import { edgesByToken, GRAPH_NAMES } from './dependency-graphs.js';
import { readTsjLines, splitColumns, writeTsjLines, type Streams } from './tsj-lines.js';

const EXAMPLE =
  'deepdive corenlp sentences-tsj docid content:nlp -- docid nlp.index nlp.tokens.word';

interface Source {
  readonly sentence: ApiSentence;
  readonly fields: readonly string[];
  /** The name of the column that the sentence is from. */
  readonly column: string;
}

/** Gives one output field's JSON. */
type Projection = (source: Source) => string;

/** Turns columns of CoreNLP's JSON into a row for each sentence. */
export async function sentencesTsj(words: readonly string[], streams: Streams): Promise<void> {
  const [inputWords, outputWords] = splitColumns(words, EXAMPLE);
  const inputs = inputWords.map((word) => word.split(':'));
  const columns = inputs.map(([name]) => name);
  const groups = [...new Set(inputs.flatMap(([, group]) => group ?? []))];
  if (groups.length !== 1) {
    throw new UserError(`the marked-up columns must share one name, but have ${groups.length}`, {
      hint: `as in: ${EXAMPLE}`,
    });
  }
  const projections = outputWords.map((word) => projectionOf(word, columns, groups[0]));
  const idColumn = inputs.findIndex((input) => input.length === 1);

  for await (const { number, fields } of readTsjLines(streams.input, inputs.length)) {
    const document = `document ${idColumn < 0 ? '' : `${fields[idColumn].slice(0, 80)} `}on line ${number}`;
    for (const [index, [column, group]] of inputs.entries()) {
      if (group === undefined) continue;
      if (fields[index] === 'null') {
        streams.report(`${document} gives no sentences: its ${column} is null`);
        continue;
      }
      let rows: string[][];
      try {
        rows = sentencesOf(fields[index]).map((sentence) =>
          projections.map((project) => project({ sentence, fields, column })),
        );
      } catch (cause) {
        throw new UserError(`${document} failed: ${describeError(cause)}`, { cause });
      }
      await writeTsjLines(streams.output, rows);
    }
  }
}

function sentencesOf(field: string): readonly ApiSentence[] {
  const { sentences } = JSON.parse(field) as Partial<ApiDocument>;
  if (Array.isArray(sentences)) return sentences as ApiSentence[];
  throw new UserError("it is not CoreNLP's JSON for a text split into sentences", {
    hint: 'pipe it through parse-tsj first, with ssplit among CORENLP_ANNOTATORS',
  });
}

function projectionOf(word: string, columns: readonly string[], group: string): Projection {
  if (word === group) return ({ column }) => JSON.stringify(column);
  const index = columns.indexOf(word);
  if (index >= 0) return ({ fields }) => fields[index];

  const [name, part, ...path] = word.split('.');
  const attribute = path.join('.');
  const each = (values: (sentence: ApiSentence) => unknown): Projection => {
    return ({ sentence }) => JSON.stringify(values(sentence) ?? null);
  };
  if (name === group) {
    if (part === 'index' && !attribute) return each((sentence) => sentence.index);
    if (part === 'tokens' && attribute) {
      return each(({ tokens }) => tokens.map((token) => path.reduce(property, token)));
    }
    if (GRAPH_NAMES.includes(part) && attribute === 'dep_type') {
      return each((sentence) => edgesByToken(sentence, part).map((edge) => edge?.dep ?? ''));
    }
    if (GRAPH_NAMES.includes(part) && attribute === 'dep_token') {
      return each((sentence) => edgesByToken(sentence, part).map((edge) => edge?.governor ?? 0));
    }
  }
  const parts = [
    'index',
    'tokens.word',
    ...GRAPH_NAMES.flatMap((graph) => [`${graph}.dep_type`, `${graph}.dep_token`]),
  ];
  throw new UserError(`output column ${word} is neither an input column nor part of a sentence`, {
    hint:
      didYouMean(word, [...columns, ...parts.map((known) => `${group}.${known}`)]) ??
      `as in: ${EXAMPLE}`,
  });
}

function property(value: unknown, key: string): unknown {
  return (value as Record<string, unknown> | null | undefined)?.[key];
}
