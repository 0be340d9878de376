import type { Command } from 'commander';
import { counted, renderDiagnostic } from '#base/diagnostics';
import { note } from '#base/terminal';
import { precedenceNotes } from '#language/ddlog';
import { planApp, requireAppFolder } from '#store/project';

async function check(): Promise<void> {
  const { source, warnings, missingUdfs, tasks } = await planApp(requireAppFolder());
  const unfed = tasks.flatMap((task) =>
    task.kind === 'load' && !task.source && task.needs.length === 0
      ? `warning: no rule or file in input/ fills ${task.table.name}; it must be loaded by hand`
      : [],
  );
  const notes = precedenceNotes(source).map((diagnostic) => renderDiagnostic(diagnostic, source));
  const errors = [...missingUdfs.values()].map((report) => report('error'));
  const cautions = [...warnings, ...notes, ...unfed];
  [...cautions, ...errors].forEach(note);
  note(`${counted(errors.length, 'error')}, ${counted(cautions.length, 'warning')}.`);
  if (errors.length > 0) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      'Compiles the app, and also reports missing UDFs and inputs, and each expression that DeepDive read in another order.',
    )
    .option('-a, --all', 'accepted for DeepDive; every check always runs')
    .action(check);
}
