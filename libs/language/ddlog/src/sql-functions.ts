import { commonType, elementType, familyOf, UNTYPED } from './column-types.js';

type Types = readonly (string | undefined)[];

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Aggregates whose result depends on the order of their rows. */
export const ORDERED_AGGREGATES: ReadonlySet<string> = new Set(
  words('array_agg string_agg json_agg jsonb_agg json_object_agg jsonb_object_agg'),
);

export const AGGREGATES: ReadonlySet<string> = new Set([
  ...ORDERED_AGGREGATES,
  ...words(`count sum min max avg every bool_and bool_or bit_and bit_or stddev stddev_pop
    stddev_samp variance var_pop var_samp corr covar_pop covar_samp`),
]);

/**
 * Functions that give another answer each time, so a condition that calls one must not be
 * duplicated.
 */
export const VOLATILE: ReadonlySet<string> = new Set(
  words('random random_normal nextval clock_timestamp timeofday gen_random_uuid'),
);

/**
 * Functions whose answer does not follow from their arguments. A rule that calls one cannot be
 * updated incrementally, since its earlier rows cannot be worked out again.
 */
export const UNREPEATABLE: ReadonlySet<string> = new Set([
  ...VOLATILE,
  ...words(
    'now age statement_timestamp transaction_timestamp array_shuffle array_sample uuidv4 uuidv7',
  ),
]);

/** Functions that return several rows. Only a head may call them. */
export const SET_RETURNING: ReadonlySet<string> = new Set(
  words(`unnest generate_series generate_subscripts regexp_matches regexp_split_to_table
    string_to_table json_array_elements json_array_elements_text json_object_keys
    jsonb_array_elements jsonb_array_elements_text jsonb_object_keys jsonb_path_query`),
);

const common = (args: Types): string | undefined => typed(args.reduce(commonType, UNTYPED));
const typed = (type: string | undefined): string | undefined => (type === UNTYPED ? 'text' : type);
const ifFamily = (family: string, type: string | undefined): string | undefined =>
  familyOf(type) === family ? type : undefined;

const SUMS: Readonly<Record<string, string>> = {
  smallint: 'bigint',
  integer: 'bigint',
  bigint: 'numeric',
};

/** Enough of PostgreSQL's functions to follow types through most rules. Any other may be called. */
const RESULTS: readonly (readonly [string, (args: Types) => string | undefined])[] = [
  [
    `array_to_string concat concat_ws format initcap left right lpad rpad md5 repeat replace
     regexp_replace split_part to_char translate chr json_typeof json_extract_path_text
     json_array_element_text json_array_elements_text json_object_field_text`,
    () => 'text',
  ],
  [
    'lower upper trim btrim ltrim rtrim substr substring reverse string_agg',
    ([first]) => ifFamily('text', typed(first)) && 'text',
  ],
  [
    `array_length array_lower array_upper array_position cardinality char_length octet_length
     strpos ascii width_bucket json_array_length jsonb_array_length`,
    () => 'integer',
  ],
  ['length', ([first]) => ifFamily('text', typed(first)) && 'integer'],
  ['count', () => 'bigint'],
  ['random', (args) => (args.length === 0 ? 'double precision' : undefined)],
  ['every bool_and bool_or starts_with regexp_like isfinite', () => 'boolean'],
  ['string_to_array regexp_split_to_array regexp_match regexp_matches', () => 'text[]'],
  [
    `to_json array_to_json json_agg json_object_agg json_build_array json_build_object json_object
     json_extract_path json_array_element json_array_elements json_object_field json_strip_nulls`,
    () => 'json',
  ],
  ['to_jsonb jsonb_agg jsonb_object_agg jsonb_build_array jsonb_build_object', () => 'jsonb'],
  ['min max coalesce least greatest', common],
  [
    'nullif',
    ([first, second]) => (second === UNTYPED || first === second ? typed(first) : undefined),
  ],
  ['abs', ([first]) => ifFamily('number', first)],
  ['sum', ([first]) => ifFamily('number', first) && (SUMS[first!] ?? first)],
  [
    'avg',
    ([first]) => ifFamily('number', first) && (SUMS[first!] ? 'numeric' : 'double precision'),
  ],
  ['unnest any all', ([first]) => elementType(first)],
  ['array_agg', ([first]) => (elementType(first) ? first : first && `${typed(first)}[]`)],
];

const RESULT_OF = new Map(
  RESULTS.flatMap(([names, result]) => words(names).map((name) => [name, result] as const)),
);

export function resultType(name: string, args: Types): string | undefined {
  return RESULT_OF.get(name)?.(args);
}
