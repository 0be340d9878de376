// Reads DimmWitted's binary files; docs/sampler.md has their layout. Weights and variables come in
// any order, so they go straight into columns of the sizes that the meta file gives.
import { counted, UserError } from '#base/diagnostics';
import { GrowingArray, sharedArray } from '#base/threads';
import { isFunctionId } from '../factor-functions.js';
import { ROLES, type FactorGraph } from '../factor-graph.js';
import { GraphBuilder, softLabel } from '../graph-builder.js';
import { Domains } from './domains.js';
import {
  DOMAIN_HEAD_BYTES,
  FACTOR_HEAD_BYTES,
  FormatError,
  PART_BYTES,
  readBelow,
  readRecords,
  readWhole,
  VARIABLE_BYTES,
  WEIGHT_BYTES,
} from './records.js';

export interface GraphFiles {
  readonly meta: string;
  readonly weights: readonly string[];
  readonly variables: readonly string[];
  readonly domains: readonly string[];
  readonly factors: readonly string[];
}

export interface StoredGraph {
  readonly graph: FactorGraph;
  readonly domains: Domains;
}

type Counts = Readonly<Record<'weights' | 'variables' | 'factors' | 'edges', number>>;

const MOST = 2 ** 31 - 2;

async function readCounts(path: string): Promise<Counts> {
  const { readBytes } = await import('#files/formats');
  let text = '';
  for await (const chunk of readBytes(path)) if ((text += chunk.toString()).length > 1000) break;
  const found = /^\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*(,|$)/.exec(text);
  if (!found) {
    throw new UserError(`${path}: this is not a meta file`, {
      hint: 'it must start with four counts: weights,variables,factors,edges',
    });
  }
  const [weights, variables, factors, edges] = found.slice(1).map(Number);
  if (Math.max(weights, variables, factors, edges) > MOST) {
    throw new UserError(`${path}: the graph is too large`, {
      hint: `no count may be over ${MOST}`,
    });
  }
  return { weights, variables, factors, edges };
}

function checkCount(files: GraphFiles, counts: Counts, what: keyof Counts, found: number): void {
  if (found === counts[what]) return;
  const paths = files[what === 'edges' ? 'factors' : what];
  const where = paths.length > 0 ? `there are ${found} in ${paths.join(', ')}` : 'no file has them';
  throw new UserError(
    `${files.meta} counts ${counted(counts[what], what.slice(0, -1))}, but ${where}`,
    { hint: 'a file is missing or cut short, or the meta file is from another graph' },
  );
}

function noSuch(kind: string, id: number, count: number): FormatError {
  return new FormatError(
    `there is no ${kind} ${id}, as the meta file counts ${counted(count, kind)}`,
  );
}

/** Reads an id, and throws if it is out of range or was seen before. */
function claimId(view: DataView, at: number, kind: string, seen: Uint8Array): number {
  const id = readBelow(view, at, seen.length);
  if (id < 0) throw noSuch(kind, readWhole(view, at), seen.length);
  if (seen[id]) throw new FormatError(`${kind} ${id} comes twice`);
  seen[id] = 1;
  return id;
}

async function readWeights(files: GraphFiles, counts: Counts): Promise<FactorGraph['weights']> {
  const count = counts.weights;
  const initial = sharedArray(Float64Array, count);
  const fixed = sharedArray(Uint8Array, count);
  const seen = new Uint8Array(count);
  let found = 0;
  await readRecords(files.weights, 'weight', (view, at, left) => {
    if (left < WEIGHT_BYTES) return WEIGHT_BYTES;
    const w = claimId(view, at, 'weight', seen);
    fixed[w] = view.getUint8(at + 8);
    initial[w] = view.getFloat64(at + 9);
    if (fixed[w] > 1)
      throw new FormatError(`weight ${w} has ${fixed[w]} for "is fixed", not 0 or 1`);
    if (!Number.isFinite(initial[w])) throw new FormatError(`weight ${w} is ${initial[w]}`);
    found++;
    return WEIGHT_BYTES;
  });
  checkCount(files, counts, 'weights', found);
  return { count, initial, fixed };
}

async function readDomains(
  paths: readonly string[],
  categories: Uint32Array,
): Promise<Pick<FactorGraph['variables'], 'truthiness' | 'truthinessAt'> & { domains: Domains }> {
  const domains = new Domains(categories);
  const truthinessAt = sharedArray(Int32Array, categories.length).fill(-1);
  const truthiness = new GrowingArray(Float64Array);
  await readRecords(paths, 'domain', (view, at, left) => {
    if (left < DOMAIN_HEAD_BYTES) return DOMAIN_HEAD_BYTES;
    const v = readWhole(view, at);
    const count = readWhole(view, at + 8);
    if (v >= categories.length) throw noSuch('variable', v, categories.length);
    if (categories[v] === 0)
      throw new FormatError(`variable ${v} is Boolean, and can have no domain`);
    if (domains.at[v] >= 0) throw new FormatError(`variable ${v} has a second domain`);
    if (count !== categories[v]) {
      throw new FormatError(
        `variable ${v} has ${categories[v]} values, but its domain has ${count}`,
      );
    }
    const size = DOMAIN_HEAD_BYTES + count * PART_BYTES;
    if (left < size) return size;

    const first = (domains.at[v] = domains.values.extend(count));
    domains.truthiness.extend(count);
    const [values, shares] = [domains.values.items, domains.truthiness.items];
    let soft = false;
    let sorted = true;
    for (let i = first, part = at + DOMAIN_HEAD_BYTES; i < first + count; i++, part += PART_BYTES) {
      values[i] = readWhole(view, part);
      shares[i] = view.getFloat64(part + 8);
      if (values[i] >= 2 ** 53) throw new FormatError(`variable ${v} has a value of 2⁵³ or more`);
      if (!(shares[i] >= 0 && shares[i] <= 1)) {
        throw new FormatError(
          `variable ${v} has the truthiness ${shares[i]}, which is not from 0 to 1`,
        );
      }
      if (values[i] !== i - first) domains.renumbered[v] = 1;
      soft ||= shares[i] > 0;
      sorted &&= i === first || values[i] > values[i - 1];
    }
    if (!sorted && new Set(values.subarray(first, first + count)).size < count) {
      throw new FormatError(`the domain of variable ${v} repeats a value`);
    }
    if (soft) {
      truthinessAt[v] = truthiness.extend(count);
      const label = softLabel(shares.subarray(first, first + count), count)!;
      truthiness.items.set(label, truthinessAt[v]);
    }
    return size;
  });
  return { domains, truthinessAt, truthiness: truthiness.view() };
}

async function readVariables(
  files: GraphFiles,
  counts: Counts,
): Promise<{ variables: FactorGraph['variables']; domains: Domains }> {
  const count = counts.variables;
  const categories = sharedArray(Uint32Array, count);
  const role = sharedArray(Uint8Array, count);
  const seen = new Uint8Array(count);
  // A label can be checked only against its domain, which is read later. Keep each label's record
  // number, so that an error can still say where it is.
  const labels = new Float64Array(count);
  const record = new Int32Array(count);
  const firstRecords: number[] = [];
  let found = 0;
  const read = (view: DataView, at: number, left: number): number => {
    if (left < VARIABLE_BYTES) return VARIABLE_BYTES;
    const v = claimId(view, at, 'variable', seen);
    role[v] = view.getUint8(at + 8);
    const type = view.getUint16(at + 17);
    if (role[v] > 2) throw new FormatError(`variable ${v} has the role ${role[v]}, not 0, 1 or 2`);
    if (type > 1) throw new FormatError(`variable ${v} has the type ${type}, not 0 or 1`);
    if (type === 1) {
      const values = readWhole(view, at + 19);
      if (values === 0 || values > MOST)
        throw new FormatError(`variable ${v} has ${values} values`);
      categories[v] = values;
    }
    if (role[v] !== ROLES.query) {
      labels[v] = readWhole(view, at + 9);
      record[v] = found;
    }
    found++;
    return VARIABLE_BYTES;
  };
  for (const path of files.variables) {
    firstRecords.push(found);
    await readRecords([path], 'variable', read);
  }
  checkCount(files, counts, 'variables', found);

  const { domains, ...soft } = await readDomains(files.domains, categories);
  const value = sharedArray(Uint32Array, count);
  for (let v = 0; v < count; v++) {
    if (role[v] === ROLES.query) continue;
    const category = domains.categoryOf(v, labels[v]);
    value[v] = category;
    if (category >= 0) continue;
    const file = firstRecords.findLastIndex((first) => first <= record[v]);
    const offset = (record[v] - firstRecords[file]) * VARIABLE_BYTES;
    throw new UserError(
      `${files.variables[file]}: at byte ${offset}: variable ${v} has the label ${labels[v]}, which is not among its values`,
      { hint: 'a Boolean has 0 and 1; --domains gives categories other than 0, 1, 2 and so on' },
    );
  }
  return { variables: { count, categories, role, value, ...soft }, domains };
}

/** Throws the error that explains why a factor's header is invalid. */
function refuseFactor(view: DataView, at: number, counts: Counts, factor: number): never {
  const id = view.getUint16(at);
  if (!isFunctionId(id)) throw new FormatError(`there is no factor function ${id}`);
  if (readWhole(view, at + 2) === 0) throw new FormatError('a factor has no variable');
  const [count, what] = factor < counts.factors ? [counts.edges, 'edge'] : [factor, 'factor'];
  throw new FormatError(`the meta file counts only ${counted(count, what)}`);
}

function readCategory(view: DataView, at: number, v: number, domains: Domains): number {
  const category = domains.categoryOf(v, readWhole(view, at));
  if (category < 0) throw new FormatError(`variable ${v} has no value ${readWhole(view, at)}`);
  return category;
}

async function readFactors(
  files: GraphFiles,
  counts: Counts,
  domains: Domains,
): Promise<Pick<FactorGraph, 'factors' | 'atoms'>> {
  const { weights, variables, factors: count, edges } = counts;
  const { categories } = domains;
  const fn = sharedArray(Uint8Array, count);
  const weight = sharedArray(Uint32Array, count);
  // Allocating memory is much of the cost of reading, so these two use bytes if their values fit.
  let featureValue: Uint8Array | Float64Array = sharedArray(Uint8Array, count);
  const equals = categories.some((values) => values > 256)
    ? sharedArray(Uint32Array, edges)
    : sharedArray(Uint8Array, edges);
  const atomStart = sharedArray(Uint32Array, count + 1);
  const variable = sharedArray(Uint32Array, edges);
  let factor = 0;
  let atom = 0;
  await readRecords(files.factors, 'factor', (view, at, left) => {
    if (left < FACTOR_HEAD_BYTES) return FACTOR_HEAD_BYTES;
    const id = view.getUint16(at);
    const arity = readBelow(view, at + 2, edges - atom + 1);
    if (arity <= 0 || factor === count || !isFunctionId(id)) refuseFactor(view, at, counts, factor);
    const size = FACTOR_HEAD_BYTES + (arity + 1) * PART_BYTES;
    if (left < size) return size;

    let part = at + FACTOR_HEAD_BYTES;
    for (let i = atom; i < atom + arity; i++, part += PART_BYTES) {
      const v = readBelow(view, part, variables);
      if (v < 0) throw noSuch('variable', readWhole(view, part), variables);
      const category = domains.renumbered[v] ? -1 : readBelow(view, part + 8, categories[v] || 2);
      variable[i] = v;
      equals[i] = category >= 0 ? category : readCategory(view, part + 8, v, domains);
    }
    const w = readBelow(view, part, weights);
    const feature = view.getFloat64(part + 8);
    if (w < 0) throw noSuch('weight', readWhole(view, part), weights);
    if (!Number.isFinite(feature))
      throw new FormatError('a feature value is infinite or not a number');
    fn[factor] = id;
    weight[factor] = w;
    featureValue[factor] = feature;
    if (featureValue[factor] !== feature) {
      const narrow = featureValue.subarray(0, factor);
      (featureValue = sharedArray(Float64Array, count)).set(narrow);
      featureValue[factor] = feature;
    }
    atomStart[++factor] = atom += arity;
    return size;
  });
  checkCount(files, counts, 'factors', factor);
  checkCount(files, counts, 'edges', atom);
  return { factors: { count, fn, weight, featureValue, atomStart }, atoms: { variable, equals } };
}

export async function readGraphFiles(files: GraphFiles): Promise<StoredGraph> {
  const counts = await readCounts(files.meta);
  const weights = await readWeights(files, counts);
  const { variables, domains } = await readVariables(files, counts);
  const factors = await readFactors(files, counts, domains);
  return { graph: { ...new GraphBuilder().build(), weights, variables, ...factors }, domains };
}
