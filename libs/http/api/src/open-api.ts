import { z } from 'zod';
import { hasQuery, type Route } from './route.js';
import { pathParameters, ROUTES } from './routes.js';
import { problem } from './schemas.js';

const JSON_TYPE = 'application/json';

function schemaOf(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.JSONSchema {
  const made = z.toJSONSchema(schema, {
    io,
    // A later release may add fields to an answer, which a generated client must not refuse.
    override({ jsonSchema }) {
      if (io === 'output' && jsonSchema.additionalProperties === false)
        delete jsonSchema.additionalProperties;
    },
  });
  return { ...made, $schema: undefined };
}

function operationOf(operationId: string, route: Route): object {
  const { role, summary, takes, gives = JSON_TYPE } = route;
  const input = schemaOf(route.input, 'input');
  const inPath = pathParameters(route);
  const isParameter = (name: string): boolean => hasQuery(route) || inPath.includes(name);
  const fields = Object.entries(input.properties ?? {});
  const properties = Object.fromEntries(fields.filter(([name]) => !isParameter(name)));
  const body = {
    ...input,
    properties,
    required: input.required?.filter((name) => !isParameter(name)),
  };
  const content = takes
    ? { [takes]: {} }
    : Object.keys(properties).length > 0 && { [JSON_TYPE]: { schema: body } };
  return {
    operationId,
    summary,
    description: role ? `Needs the role ${role}, or a higher one.` : 'Needs no token.',
    security: role ? [{ token: [] }] : [],
    parameters: fields
      .filter(([name]) => isParameter(name))
      .map(([name, schema]) => {
        const required = input.required?.includes(name) ?? false;
        return { name, in: inPath.includes(name) ? 'path' : 'query', required, schema };
      }),
    ...(content && { requestBody: { required: true, content } }),
    responses: {
      200: {
        description: 'Done',
        content: { [gives]: { schema: schemaOf(route.output, 'output') } },
      },
      default: {
        description: 'Refused',
        content: { [JSON_TYPE]: { schema: schemaOf(problem, 'output') } },
      },
    },
  };
}

export function openApiDocument(): Record<string, unknown> {
  const paths: Record<string, Record<string, object>> = {};
  for (const [name, route] of Object.entries(ROUTES)) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    (paths[path] ??= {})[route.method.toLowerCase()] = operationOf(name, route);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'deepdive-ts', version: '1' },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths,
  };
}
