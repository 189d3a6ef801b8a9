import { usageError, wrongArgument } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

/** Whether messages name options as the commands spell them or as the library does. */
export type Spelling = 'flags' | 'options';

const IRREGULAR_FLAGS: Record<string, string> = { left: '--ldelim', right: '--rdelim' };

export function optionName(spelling: Spelling, option: string): string {
  if (spelling === 'options') return option;
  return IRREGULAR_FLAGS[option] ?? `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function optionNames<Names extends string[]>(
  spelling: Spelling,
  ...options: Names
): { [Index in keyof Names]: string } {
  return options.map((option) => optionName(spelling, option)) as { [Index in keyof Names]: string };
}

/** Takes checked values out of an options object, which may come from untyped code. */
export class OptionReader<Name extends string> {
  private readonly values: Partial<Record<Name, unknown>>;

  constructor(
    options: unknown,
    known: readonly Name[],
    readonly spelling: Spelling = 'options',
  ) {
    if (options !== undefined && (typeof options !== 'object' || options === null || Array.isArray(options))) {
      throw wrongArgument('options', 'an object', options);
    }
    this.values = options ?? {};
    const unknown = Object.keys(this.values).find((name) => !known.includes(name as Name));
    if (unknown !== undefined) {
      throw usageError(`unknown option ${quote(unknown)}; expected ${known.join(', ')}`);
    }
  }

  /** The same options, with some more or changed. */
  with(more: object): OptionReader<Name> {
    const values = { ...this.values, ...more };
    return new OptionReader(values, Object.keys(values) as Name[], this.spelling);
  }

  get(name: Name): unknown {
    return this.values[name];
  }

  reject(name: Name, expected: string, value = this.get(name)): never {
    const message = `${optionName(this.spelling, name)} is ${quote(value)}, but must be ${expected}`;
    throw usageError(message);
  }

  /** Rejects a pair of options: `relation` is what stands between their names. */
  rejectPair(name: Name, relation: string, other: Name): never {
    const message = `${optionName(this.spelling, name)} ${relation} ${optionName(this.spelling, other)}`;
    throw usageError(message);
  }

  boolean(name: Name): boolean | undefined {
    const value = this.get(name);
    return value === undefined || typeof value === 'boolean' ? value : this.reject(name, 'true or false');
  }

  string(name: Name, expected = 'a string', accepts: (text: string) => boolean = () => true): string | undefined {
    const value = this.get(name);
    return value === undefined || (typeof value === 'string' && accepts(value)) ? value : this.reject(name, expected);
  }

  /** One string, or an array of them. `each` says what one is. */
  strings(name: Name, each: string): string[] | undefined {
    const value = this.get(name) ?? undefined;
    if (value === undefined) return undefined;
    const given = [value].flat();
    if (given.every((item) => typeof item === 'string')) return given;
    const wrong: unknown = given.find((item) => typeof item !== 'string');
    return this.reject(name, `a string or an array of strings: each ${each}`, wrong);
  }

  ascii(name: Name): string {
    return this.string(name, 'ASCII characters', (text) => /^\p{ASCII}*$/u.test(text)) ?? '';
  }

  choice<Choice extends string>(name: Name, choices: readonly Choice[]): Choice | undefined {
    const value = this.get(name) as Choice | undefined;
    return value === undefined || choices.includes(value) ? value : this.reject(name, `one of ${choices.join(', ')}`);
  }

  /** A whole number from 1 to `most`. */
  count(name: Name, most: number, alternative = ''): number | undefined {
    const value = this.get(name);
    if (value === undefined) return undefined;
    if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most) return value;
    return this.reject(name, `a whole number from 1 to ${most}${alternative}`);
  }

  callback(name: Name): ((argument: unknown) => void) | undefined {
    const value = this.get(name);
    if (value !== undefined && typeof value !== 'function') this.reject(name, 'a function');
    return value as ((argument: unknown) => void) | undefined;
  }
}
