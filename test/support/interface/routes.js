// The controller's routes, read from its OpenAPI document. A route is listed under the name that
// the client calls it by.
import { join } from 'node:path';
import { builtLib } from './built-lib.js';

/** The fields and choices in a JSON schema. An array or a record is listed as its items are. */
function* contents(path, schema, isInput) {
  for (const value of schema.enum ?? ('const' in schema ? [schema.const] : [])) {
    yield `${path} =${value}`;
  }
  for (const item of [schema.items, schema.additionalProperties, schema.prefixItems].flat()) {
    if (typeof item === 'object') yield* contents(path, item, isInput);
  }
  for (const variant of schema.anyOf ?? schema.oneOf ?? schema.allOf ?? []) {
    const tag = Object.entries(variant.properties ?? {}).find(([, field]) => 'const' in field);
    const inner = tag ? `${path} {${tag[0]}=${tag[1].const}}` : path;
    if (tag) yield inner;
    yield* contents(inner, variant, isInput);
  }
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    const isRequired = schema.required?.includes(name);
    const mark = isInput ? (isRequired ? ' (required)' : '') : isRequired ? '' : ' (optional)';
    yield `${path} .${name}${mark}`;
    yield* contents(`${path} .${name}`, field, isInput);
  }
}

export async function* list(root) {
  const { openApiDocument } = await import(join(builtLib(root, 'api'), 'index.js'));
  for (const [url, methods] of Object.entries(openApiDocument().paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const { operationId: name, parameters, requestBody, responses } = operation;
      yield* [`${name} ${method.toUpperCase()} ${url}`, `${name} input`, `${name} output`];
      const inUrl = {
        properties: Object.fromEntries(parameters.map((each) => [each.name, each.schema])),
        required: parameters.filter((each) => each.required).map((each) => each.name),
      };
      yield* contents(`${name} input`, inUrl, true);
      for (const [side, body] of Object.entries({ input: requestBody, output: responses[200] })) {
        for (const [type, { schema = {} }] of Object.entries(body?.content ?? {})) {
          if (type !== 'application/json') yield `${name} ${side} ${type}`;
          yield* contents(`${name} ${side}`, schema, side === 'input');
        }
      }
    }
  }
}
