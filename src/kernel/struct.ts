// The structs of the contracts in assembly/, as JavaScript reads and writes them: by the names of their fields.

export type StructClass<Struct> = new () => Struct;

/** A field that is left out is 0. */
export type Fields<Struct> = { [Name in keyof Struct]?: number | boolean };

/** The words of structs that lie in a row. */
export function wordsOf<Struct extends object>(Class: StructClass<Struct>, structs: Fields<Struct>[]): number[] {
  return structs.flatMap((fields) => Object.values(Object.assign(new Class(), fields)).map(Number));
}

/** The index of each field among its struct's words. */
export function placesIn<Struct extends object>(Class: StructClass<Struct>): Struct {
  return Object.fromEntries(Object.keys(new Class()).map((name, place) => [name, place])) as Struct;
}

export function bytesIn(Class: StructClass<object>): number {
  return 4 * Object.keys(new Class()).length;
}
