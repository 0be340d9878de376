import type { Command } from 'commander';
import { counted, UserError } from '#base/diagnostics';
import { foldName, type Relation } from '#language/ddlog';
import { explain } from '#review/explanation';
import type { FactKey } from '#review/results';
import { variableNamed } from '#review/search';
import { describeExplanation } from '../output/explanation.js';
import { withApp } from '../session.js';

type Value = string | null;

/** One value of a list. A number is kept as text, since parsing would round a long one. */
const VALUE = /\s*(?:("(?:\\.|[^"\\])*")|([^,"\s]+))\s*(?:,|$)/gy;

/** The values between the brackets of `relation("a", 1)`, as `deepdive diff` prints a fact. */
function parseValues(list: string): Value[] {
  const matches = [...list.matchAll(VALUE)];
  try {
    if (matches.map(([whole]) => whole).join('') !== list) throw new SyntaxError();
    return matches.map(([, quoted, bare]) =>
      quoted ? (JSON.parse(quoted) as string) : bare === 'null' ? null : bare,
    );
  } catch (cause) {
    throw new UserError(`cannot read the values (${list})`, {
      hint: 'put texts in "double quotes" with commas between, or give each value as an argument',
      cause,
    });
  }
}

/** Values are named as `column=value`, or are all the columns in order, or all but the categories. */
function keyFrom(
  { name, columns, variable }: Relation,
  values: readonly Value[],
  mayName: boolean,
): FactKey {
  const names = columns.map(({ name }) => name);
  const named = values.map((value) => /^(\w+)=(.*)$/s.exec(value ?? ''));
  if (
    mayName &&
    named.length > 0 &&
    named.every((match) => match && names.includes(foldName(match[1])))
  )
    return Object.fromEntries(named.map((match) => [foldName(match![1]), match![2]]));
  const order = [names, variable!.keys].find(({ length }) => length === values.length);
  if (order) return Object.fromEntries(order.map((column, at) => [column, values[at]]));
  throw new UserError(
    `${name} has the columns ${names.join(', ')}, but is given ${counted(values.length, 'value')}`,
    {
      hint: `\`deepdive search find ${name} WORD\` lists facts`,
    },
  );
}

export function define(command: Command): void {
  command
    .description(
      "Prints a fact's probability, its text, what pushes it up and down, and its supervision.",
    )
    .argument('<relation>', 'a variable relation, or a whole fact such as \'has_spouse("a", "b")\'')
    .argument('[values...]', "the fact's values, in order or as column=value")
    .option('--json', 'print it as the API gives it')
    .action((first: string, words: string[], { json }: { json?: boolean }) =>
      withApp('reads', async ({ db, app }) => {
        const [, name = first, list] =
          (words.length === 0 && /^([^(]+)\((.*)\)$/s.exec(first)) || [];
        const relation = variableNamed(app.program, name);
        const key = keyFrom(
          relation,
          list === undefined ? words : parseValues(list),
          list === undefined,
        );
        const explanation = await explain(db, app, relation, key);
        if (!explanation) {
          throw new UserError(`${relation.name} has no fact ${JSON.stringify(key)}`, {
            hint: `\`deepdive search find ${relation.name} WORD\` lists facts`,
          });
        }
        console.log(
          json ? JSON.stringify(explanation) : describeExplanation(relation.name, explanation),
        );
      }),
    );
}
