import { decodeSource, type UserError } from '#base/diagnostics';
import { AspError } from '../asp-error.js';

function decode(saved: Buffer, name: string): string {
  try {
    return decodeSource(saved, name);
  } catch (cause) {
    const { message, hint } = cause as UserError;
    throw new AspError('program', message, { hint, cause });
  }
}

/** Converts a program file to what clingo reads: UTF-8, with LF line endings. */
export function decodeProgram(saved: Buffer, name: string): Buffer {
  // clingo does not end a line at CR, so in a file with CR endings a comment would never end.
  const text = decode(saved, name).replace(/\r\n?/g, '\n');
  if (!text.includes('\0')) return Buffer.from(text);
  const line = text.slice(0, text.indexOf('\0')).split('\n').length;
  throw new AspError('program', `${name}:${line}: this line holds a NUL byte`, {
    hint: 'save the file as UTF-8',
  });
}
