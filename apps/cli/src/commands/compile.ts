import type { Command } from 'commander';
import { counted } from '#base/diagnostics';
import { note } from '#base/terminal';
import { keepExtraSettings, planApp, requireAppFolder } from '#store/project';

export function define(command: Command): void {
  command
    .description('Checks app.ddlog and deepdive.conf. Other commands compile by themselves.')
    .action(async () => {
      process.env.DEEPDIVE_CONFIG_EXTRA ??= '';
      const { folder, warnings, missingUdfs, program, tasks } = await planApp(requireAppFolder());
      if (keepExtraSettings(folder)) note('DEEPDIVE_CONFIG_EXTRA holds until the next compile.');
      warnings.forEach(note);
      for (const report of missingUdfs.values()) note(report('warning'));
      const parts = [
        counted(program.relations.length, 'relation'),
        counted(program.functions.length, 'function'),
        counted(program.inferenceRules.length, 'inference rule'),
      ];
      note(`Compiled ${parts.join(', ')} into ${counted(tasks.length, 'task')}.`);
    });
}
