// Remembers what was made of the last few option objects, so that a one-off call costs no more than a kept coder.

const REMEMBERED = 8;

/** What an object literal or an array held. The caller may have changed it since. */
class Snapshot {
  readonly prototype: unknown;
  readonly names: string[];
  readonly values: unknown[];

  constructor(given: object, depth: number) {
    this.prototype = Object.getPrototypeOf(given);
    this.names = Array.isArray(given) ? [] : Object.keys(given);
    this.values = Object.values(given).map((value) => snapshotOf(value, depth + 1));
  }
}

/** No option lies deeper. */
const DEEPEST = 3;

/** Only those two show all that they hold. Any other object gives NaN, which matches nothing. */
function snapshotOf(given: unknown, depth: number): unknown {
  if (typeof given !== 'object' || given === null) return given;
  const isPlain = Array.isArray(given) || Object.getPrototypeOf(given) === Object.prototype;
  return isPlain && depth <= DEEPEST ? new Snapshot(given, depth) : NaN;
}

function matches(kept: unknown, given: unknown): boolean {
  if (!(kept instanceof Snapshot)) return kept === given;
  if (typeof given !== 'object' || given === null || Object.getPrototypeOf(given) !== kept.prototype) return false;
  const { names, values } = kept;
  if (Array.isArray(given))
    return given.length === values.length && values.every((value, i) => matches(value, given[i]));
  let index = 0;
  for (const name in given)
    if (name !== names[index] || !matches(values[index++], given[name as keyof object])) return false;
  return index === names.length;
}

export function remembering<Options, Made>(make: (options: Options) => Made): (options: Options) => Made {
  const recent: { kept: unknown; made: Made }[] = [];
  return (options) => {
    for (const { kept, made } of recent) if (matches(kept, options)) return made;
    const made = make(options);
    recent.unshift({ kept: snapshotOf(options, 0), made });
    recent.length = Math.min(recent.length, REMEMBERED);
    return made;
  };
}
