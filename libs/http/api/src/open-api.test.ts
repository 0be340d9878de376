import { openApiDocument } from './index.js';

test('every answer may gain fields, and only a request with a body has one', () => {
  const operations = Object.values(openApiDocument().paths).flatMap(Object.entries);
  for (const [method, { responses, requestBody }] of operations) {
    expect(JSON.stringify(responses)).not.toContain('"additionalProperties":false');
    if (['get', 'delete'].includes(method)) expect(requestBody).toBeUndefined();
  }
  expect(operations.length).toBeGreaterThan(40);
});
