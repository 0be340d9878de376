import { counted } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { canStore, familyOf, normalType, UNTYPED } from '../column-types.js';
import { uniqueNames } from '../names.js';
import type {
  CallOptions,
  FunctionCall,
  FunctionDeclaration,
  ReasonerCall,
  Runtimes,
  RuntimeSyntax,
} from '../program.js';
import { toSelect } from '../sql/write-selection.js';
import {
  statementsOf,
  type RowType,
  type StatementOf,
  type SyntaxTree,
} from '../syntax/syntax-tree.js';
import { checkAnnotations, declaredAnnotations } from './annotations.js';
import { callOptions } from './call-options.js';
import { checkBranches, shapeOf, type CheckedBranch } from './check-head.js';
import { checkTypeName, reportReserved } from './declare-relations.js';
import { unite } from './derivation-rules.js';
import { checkReasonerCall, chooseRuntime } from './runtimes.js';
import { describeTable, LABEL_COLUMNS, type RelationSymbol } from './schema.js';
import type { Context } from './scope.js';
import { describeValue } from './type-rules.js';

type Call = StatementOf<'call'>;

/** A checked function declaration. A column list that has an error is left out. */
interface Signature {
  readonly parameters?: readonly Column[];
  readonly returns?: readonly Column[];
  readonly options: CallOptions;
  readonly takes: RuntimeSyntax['takes'];
  readonly declaration: Omit<FunctionDeclaration, 'parameters' | 'returns'>;
}

/** Checks the functions and their calls. The types of undeclared relations must be known by now. */
export function checkFunctions(
  tree: SyntaxTree,
  runtimes: Runtimes,
  context: Context,
): {
  functions: FunctionDeclaration[];
  callsOf: Map<RelationSymbol, (FunctionCall | ReasonerCall)[]>;
} {
  const { schema, report } = context;
  const calls = statementsOf(tree, 'call');
  const labelling = new Set(
    calls
      .filter(({ target }) => schema.find(target.text)?.variable)
      .map(({ head }) => head.name.text),
  );
  const signatures = new Map<string, Signature>();
  for (const statement of statementsOf(tree, 'function')) {
    const { text: name, range } = statement.name;
    const signature = signatureOf(statement, labelling.has(name), runtimes, context);
    const first = signatures.get(name);
    if (!first) signatures.set(name, signature);
    else {
      const severity = withoutRanges(first) === withoutRanges(signature) ? 'warning' : 'error';
      const message = `there is a function \`${name}\` already`;
      report[severity]('duplicate-function', range, message, 'remove or rename one of the two');
    }
  }

  const callsOf = new Map<RelationSymbol, (FunctionCall | ReasonerCall)[]>();
  for (const statement of calls) {
    const { text: name, range } = statement.head.name;
    const signature = signatures.get(name);
    if (!signature && !schema.isDamaged(name)) {
      const hint =
        report.suggest(name, signatures.keys()) ??
        `declare it as \`function ${name} over (…) returns (…) implementation "…" handles tsj lines.\``;
      report.error('unknown-function', range, `there is no function \`${name}\``, hint);
    }
    const reasons = signature ? signature.takes === 'relations' : statement.whole;
    if (statement.whole && !reasons) {
      report.error(
        'missing-body',
        statement.head.range,
        'this call has no body',
        'write `r += f(…) :- body.`',
      );
      continue;
    }
    const call = reasons
      ? checkReasonerCall(statement, context)
      : checkCall(statement, signature, context);
    const target = signature && checkTarget(statement, signature.returns, context);
    if (target && !callsOf.has(target)) callsOf.set(target, []);
    if (target) callsOf.get(target)!.push(call);
  }
  const functions = [...signatures.values()].map(
    ({ declaration, parameters = [], returns = [] }) => {
      return { ...declaration, parameters, returns };
    },
  );
  return { functions, callsOf };
}

function withoutRanges(signature: Signature): string {
  return JSON.stringify(signature, (key, value: unknown) => (key === 'range' ? undefined : value));
}

function signatureOf(
  statement: StatementOf<'function'>,
  givesLabels: boolean,
  runtimes: Runtimes,
  context: Context,
): Signature {
  const { name, over, returns, command, format, annotations, range } = statement;
  const { report } = context;
  if (command.text.trim() === '') {
    const hint = 'name the program to run, such as "udf/extract.py"';
    report.error('empty-command', command.range, 'this implementation is empty', hint);
  }
  const { runtime, takes } = chooseRuntime(statement, runtimes, report);
  return {
    takes,
    parameters: over && columnsOf(over, false, context),
    returns: columnsOf(returns, givesLabels, context),
    options: callOptions(annotations, report),
    declaration: {
      name: name.text,
      runtime,
      implementation: { command: command.text, format, range: command.range },
      annotations: declaredAnnotations(annotations, over ? 'function' : 'reasoner', report),
      range,
    },
  };
}

function columnsOf(row: RowType, withLabels: boolean, context: Context): Column[] | undefined {
  const { schema, report } = context;
  if (row.kind === 'columns') {
    const names = uniqueNames(row.columns.map(({ name }) => name.text));
    return row.columns.map(({ name, type, annotations }, index) => {
      checkTypeName(type, report);
      checkAnnotations(annotations, 'column', report);
      if (names[index] !== name.text) {
        const message = `there is a column \`${name.text}\` already, so this is \`${names[index]}\``;
        report.warning('duplicate-column', name.range, message, 'rename one of the two');
      }
      return { name: names[index], type: type.text };
    });
  }
  const table = schema.resolve(row.relation);
  if (!table) return undefined;
  const columns = table.columns.concat(withLabels && table.variable ? LABEL_COLUMNS : []);
  const untyped = columns.findIndex(({ type }) => !type);
  if (untyped < 0)
    return columns.map(({ name, type }, at) => {
      return { name: table.columnSpellings?.[at] ?? name, type: type! };
    });
  // A fault in the relation's rules also leaves its types unknown, and has been reported.
  if (!table.faulty) {
    const message = `the type of column ${untyped + 1} of \`${table.spelling}\` is not known`;
    const hint = `declare \`${table.spelling}\`, or give that value a type with \`::type\``;
    report.error('untyped-column', row.relation.range, message, hint);
  }
  return undefined;
}

function checkCall(call: Call, signature: Signature | undefined, context: Context): FunctionCall {
  const { head, tail, annotations, range } = call;
  checkAnnotations(annotations, 'call', context.report);
  const values = head.terms.map(({ value }) => value);
  const branches = checkBranches(values, tail, context);
  const parameters = signature?.parameters;
  if (parameters) checkArguments(call, branches, parameters, context);
  const names = values.map((_, index) => parameters?.[index]?.name ?? `column_${index}`);
  const shape = shapeOf(names, head.terms, tail, context.report);
  return {
    function: head.name.text,
    input: toSelect({ ...shape, branches: branches.map(unite(branches, context).fit) }, range),
    options: { ...signature?.options, ...callOptions(annotations, context.report) },
  };
}

/** A function reads its rows as text, so types that differ are suspect rather than wrong. */
function checkArguments(
  { head }: Call,
  branches: readonly CheckedBranch[],
  parameters: readonly Column[],
  context: Context,
): void {
  const given = head.terms.length;
  if (given !== parameters.length) {
    const takes = counted(parameters.length, 'parameter');
    return context.report[given < parameters.length ? 'warning' : 'error'](
      'argument-count',
      head.range,
      `\`${head.name.text}\` has ${takes}, but is given ${given} here`,
      `make the call and the declaration agree: (${parameters.map(({ name }) => name).join(', ')})`,
    );
  }
  for (const { values } of branches) {
    values.forEach((value, index) => {
      const { name, type } = parameters[index];
      const either = [value.term.type, normalType(type)];
      const anythingGoes = either.some(
        (each) => each === UNTYPED || familyOf(each)?.startsWith('json'),
      );
      if (anythingGoes || canStore(value.term.type, normalType(type))) return;
      const message = `${describeValue(value, context)}, but parameter \`${name}\` is ${type}`;
      const hint = `check the order of the arguments, or convert it with \`::${type}\``;
      context.report.warning('argument-type', value.range, message, hint);
    });
  }
}

function checkTarget(
  { target, head }: Call,
  returns: readonly Column[] | undefined,
  { schema, report }: Context,
): RelationSymbol | undefined {
  const table = schema.resolve(target);
  if (table?.origin === 'marginals') reportReserved(target, report);
  else if (table?.origin === 'derived') {
    const columns = returns?.map(({ name, type }) => `${name} ${type}`).join(', ') ?? '…';
    const message = `\`${target.text}\` has to be declared, since a function adds to it`;
    report.error('undeclared-target', target.range, message, `add \`${target.text}(${columns}).\``);
  } else if (table && returns) {
    const extra = returns.length - table.columns.length;
    if (extra < 0 || extra > (table.variable ? LABEL_COLUMNS.length : 0)) {
      report.error(
        'column-count',
        { start: target.range.start, end: head.name.range.end },
        `\`${head.name.text}\` returns ${counted(returns.length, 'column')}, ` +
          `but \`${target.text}\` has ${table.columns.length}`,
        `declare the function with \`returns rows like ${target.text}\`, for ${describeTable(table)}`,
      );
    }
  }
  return table;
}
