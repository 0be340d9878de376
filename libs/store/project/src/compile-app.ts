import { join, relative } from 'node:path';
import { counted, renderDiagnostic, ReportedError, type SourceFile } from '#base/diagnostics';
import { readText } from '#files/formats';
import { RUNTIMES } from '#functions/runtimes';
import { compileProgram, type Program } from '#language/ddlog';

export interface CompiledApp {
  readonly folder: string;
  readonly source: SourceFile;
  readonly program: Program;
  /** Ready to print. */
  readonly warnings: readonly string[];
}

/** Messages name app.ddlog as it is seen `from` a folder. */
export function compileApp(folder: string, from = '.'): CompiledApp {
  const path = join(folder, 'app.ddlog');
  const source = { name: relative(from, path), text: readText(path) ?? '' };
  const { program, diagnostics } = compileProgram(source, RUNTIMES);
  const report = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, source));
  if (program) return { folder, source, program, warnings: report };
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const total = `${counted(errors, 'error')} in ${source.name}`;
  throw new ReportedError([...report, total].join('\n\n'));
}
