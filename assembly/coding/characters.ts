// Properties of characters. They come from the platform's own Unicode tables, so that the kernel and the JavaScript
// beside it cannot disagree. It is asked when a character is first met, and the answer is kept.

/** Whether any code point from `first` to `last` has the property. It is src/kernel/characters.ts. */
export declare function hasAny(property: i32, first: u32, last: u32): bool;

/** Later planes are rare enough to be asked for each time. */
const REMEMBERED: u32 = 0x30000;
/** A byte for each code point, with two bits for each property. */
const ANSWERS = memory.data(REMEMBERED);
const YES = 1;
const KNOWN = 2;

export function hasProperty(property: i32, point: u32): bool {
  if (point >= REMEMBERED) return hasAny(property, point, point);
  let answers = <i32>load<u8>(point, ANSWERS);
  if (!(answers & (KNOWN << (2 * property)))) {
    answers |= (KNOWN | (<i32>hasAny(property, point, point))) << (2 * property);
    store<u8>(point, answers, ANSWERS);
  }
  return (answers & (YES << (2 * property))) != 0;
}
