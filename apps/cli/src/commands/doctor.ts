import type { Command } from 'commander';
import { describeError } from '#base/diagnostics';
import { CHECKS } from '../doctor/checks.js';

export function define(command: Command): void {
  command
    .description(
      'Checks what deepdive needs, and says how to mend it. Fails if anything is broken; what is absent, only some apps need.',
    )
    .action(async () => {
      for (const [name, check] of Object.entries(CHECKS)) {
        const say = (state: string, text: string): void =>
          console.log(
            `${state.padEnd(8)}${name.padEnd(10)}${text.replace(/\n\s*/g, `\n${' '.repeat(18)}`)}`,
          );
        try {
          const { state, text } = await check();
          say(state, text);
        } catch (error) {
          say('broken', describeError(error));
          process.exitCode = 1;
        }
      }
    });
}
