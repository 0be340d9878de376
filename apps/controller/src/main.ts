import { runMain } from '#base/terminal';
import { readFleetConfig } from '#engine/fleet';
import { runController } from '#http/controller';

runMain(async () => runController(await readFleetConfig()));
