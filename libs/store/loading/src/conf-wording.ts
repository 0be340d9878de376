import { listed } from '#base/diagnostics';
import { wordingWith, type Wording } from '#files/formats';

/** A run takes no flags for reading, so its hints name the line of deepdive.conf to write. */
export function asConfLines(relation: string): Wording {
  return wordingWith((setting) => {
    const key = setting.key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
    const values = 'value' in setting ? [setting.value] : setting.values;
    const [first, ...others] = values.map((value) => JSON.stringify(value));
    const choices = others.length > 0 ? ` (or ${listed(others)})` : '';
    return `add a line such as \`deepdive.input.${relation}.${key}: ${first}\`${choices} to deepdive.conf`;
  });
}
