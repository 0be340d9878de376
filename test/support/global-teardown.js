import { rmSync } from 'node:fs';
import { stopEmbeddedServer } from '../../dist/libs/base/database/src/index.js';

export default async function tearDown() {
  await stopEmbeddedServer();
  rmSync(process.env.DEEPDIVE_HOME, { recursive: true, force: true });
}
