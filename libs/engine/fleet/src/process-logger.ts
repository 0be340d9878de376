import { ConsoleLogger, type LoggerService } from '@nestjs/common';
import { note } from '#base/terminal';

function warnInWords(message: unknown): void {
  const fields = typeof message === 'object' && Object.entries(message ?? {});
  const text = fields ? fields.map((field) => field.join(' ')).join(', ') : String(message);
  note(`warning: ${text.replace(/^event /, '')}`);
}

/**
 * Logs a line of JSON for each event; or, if `quiet`, only what goes wrong, in words. Nest's own
 * start-up messages are left out.
 */
export function processLogger(quiet = false): LoggerService {
  const logger: LoggerService = quiet
    ? { log() {}, warn: warnInWords, error: warnInWords }
    : new ConsoleLogger({
        json: true,
        colors: false,
        logLevels: ['log', 'warn', 'error', 'fatal'],
      });
  const isNest = /^(?:Nest|InstanceLoader|Route|ExceptionHandler)/;
  const level =
    (name: 'log' | 'warn' | 'error') =>
    (message: unknown, ...rest: unknown[]): void => {
      if (!isNest.test(String(rest.at(-1)))) logger[name](message, ...rest);
    };
  return { log: level('log'), warn: level('warn'), error: level('error') };
}
