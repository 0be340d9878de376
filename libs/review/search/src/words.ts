import { quoteText } from '#base/sql';
import { isJson, isTextArray } from './roles.js';

// A word is a run of anything but spaces and punctuation, whatever its case and accents. Chinese
// and Japanese have no spaces, so each of their characters is a word. The database's own parser
// would keep `and/or` whole and skip what looks like an HTML tag. These are regular expressions
// both for PostgreSQL, which finds rows, and for JavaScript, which marks the words in them.

const ASCII_BREAKS = String.raw`\u0001-\u001f!-/:-@\[-\u0060{-\u007f`;
const BREAKS = String.raw`${ASCII_BREAKS}\u0080-\u00bf\u00d7\u00f7\u2000-\u2bff\u3000-\u303f\ufeff`;
const ACCENTS = String.raw`\u0300-\u036f`;
const SINGLES = String.raw`\u3040-\u30ff\u3400-\u9fff`;

// PostgreSQL's limits on a word in an index, and on a row's words together. A text beyond them
// must still be insertable.
const LONGEST_WORD_BYTES = 2000;
const MOST_BYTES = 1_000_000;

const pure = (cost: number): string =>
  `LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST ${cost} AS`;

/**
 * Indexes store these functions' results, so changing one needs a new version of the dd_search
 * schema.
 */
export const WORD_FUNCTIONS = String.raw`
  CREATE FUNCTION dd_search.split(content text) RETURNS text[] ${pure(1000)} $$
  BEGIN
    IF octet_length(content) = length(content) THEN
      content := regexp_replace(content, ${quoteText(`[${ASCII_BREAKS}]+`)}, ' ', 'g');
    ELSE
      content := regexp_replace(content, ${quoteText(`[${BREAKS}]+`)}, ' ', 'g');
    END IF;
    IF octet_length(content) > length(content) THEN
      content := regexp_replace(normalize(content, NFKD), ${quoteText(`[${ACCENTS}]`)}, '', 'g');
      content := regexp_replace(content, ${quoteText(`[${BREAKS}]+`)}, ' ', 'g');
      content := regexp_replace(content, ${quoteText(`[${SINGLES}]`)}, E' \\& ', 'g');
    END IF;
    RETURN array_remove(string_to_array(lower(content), ' '), '');
  END $$;

  CREATE FUNCTION dd_search.words(content text) RETURNS tsvector ${pure(1000)} $$
  DECLARE
    words text[] := dd_search.split(content);
  BEGIN
    IF octet_length(array_to_string(words, '')) > ${LONGEST_WORD_BYTES} THEN
      words := ARRAY(
        SELECT word FROM (
          SELECT word, sum(octet_length(word)) OVER (ORDER BY min(place)) AS bytes
          FROM unnest(words) WITH ORDINALITY AS listed (word, place)
          WHERE octet_length(word) <= ${LONGEST_WORD_BYTES} GROUP BY word) AS counted
        WHERE bytes < ${MOST_BYTES});
    END IF;
    RETURN array_to_tsvector(words);
  END $$;

  CREATE FUNCTION dd_search.query(content text, prefix boolean) RETURNS tsquery ${pure(100)} $$
  BEGIN
    RETURN ('''' || array_to_string(dd_search.split(content), ''' & ''') || ''''
            || CASE WHEN prefix THEN ':*' ELSE '' END)::tsquery;
  END $$;

  CREATE FUNCTION dd_search.phrase(content text) RETURNS text ${pure(1000)} $$
  BEGIN
    RETURN ' ' || array_to_string(dd_search.split(content), ' ') || ' ';
  END $$;

  CREATE FUNCTION dd_search.from_array(items text[]) RETURNS text ${pure(100)} $$
  BEGIN
    RETURN array_to_string(items, ' ');
  END $$;

  -- Parsing it would fail on the escapes that json allows and text does not.
  CREATE FUNCTION dd_search.from_json(content text) RETURNS text ${pure(100)} $$
  BEGIN
    IF strpos(content, E'\\') = 0 THEN RETURN content; END IF;
    RETURN unistr(regexp_replace(replace(content, E'\\\\', ' '),
                                 E'\\\\([^u]|u0000|u[dD][89a-fA-F]..)', ' ', 'g'));
  END $$;
`;

function asText(column: string, type: string): string {
  if (isTextArray(type)) return `dd_search.from_array(${column}::text[])`;
  return isJson(type) ? `dd_search.from_json(${column}::text)` : `${column}::text`;
}

/** SQL for the words of a column, as its index has them. */
export const wordsOf = (column: string, type: string): string =>
  `dd_search.words(${asText(column, type)})`;

export interface Sought {
  readonly text: string;
  readonly prefix: boolean;
}

/** SQL for whether a column has some words in any order, which its index can tell. */
export const hasEachWord = (column: string, type: string, { text, prefix }: Sought): string =>
  `${wordsOf(column, type)} @@ dd_search.query(${quoteText(text)}, ${prefix})`;

/** SQL for whether a column has the words as a phrase. */
export function hasWords(column: string, type: string, sought: Sought): string {
  const each = hasEachWord(column, type, sought);
  if (splitWords(sought.text).length === 1) return each;
  const whole = `dd_search.phrase(${quoteText(sought.text)})`;
  const phrase = sought.prefix ? `rtrim(${whole})` : whole;
  return `(${each} AND strpos(dd_search.phrase(${asText(column, type)}), ${phrase}) > 0)`;
}

/** The literal with which `LIKE` finds a text anywhere in another. */
export const patternFor = (text: string): string =>
  quoteText(`%${text.replace(/[\\%_]/g, '\\$&')}%`);

const WORD = new RegExp(`[${SINGLES}]|[^ \\0${BREAKS}${SINGLES}]+`, 'g');
const ACCENT = new RegExp(`[${ACCENTS}]`, 'g');

/** A text's words as they are compared, and where they are. */
export function splitWords(text: string): { word: string; begin: number; end: number }[] {
  return [...text.matchAll(WORD)].flatMap(({ 0: run, index: begin }) => {
    const folded = run.normalize('NFKD').replace(ACCENT, '').toLowerCase();
    return (folded.match(WORD) ?? []).map((word) => ({ word, begin, end: begin + run.length }));
  });
}

/** The places in a text of the words that were searched for. */
export function findMatches(
  text: string,
  sought: readonly Sought[],
): { begin: number; end: number }[] {
  const words = sought.length > 0 ? splitWords(text) : [];
  const matches = sought.flatMap(({ text, prefix }) => {
    const wanted = splitWords(text).map(({ word }) => word);
    const last = wanted.length - 1;
    const isAt = (start: number): boolean =>
      wanted.every((word, at) =>
        prefix && at === last
          ? words[start + at]?.word.startsWith(word)
          : words[start + at]?.word === word,
      );
    return words.flatMap(({ begin }, at) =>
      last >= 0 && isAt(at) ? { begin, end: words[at + last].end } : [],
    );
  });
  return matches.sort((a, b) => a.begin - b.begin);
}
