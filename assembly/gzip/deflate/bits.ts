// The output, as a stream of bits that fill each byte from its lowest bit.

/** The byte that is being filled. Writing stores eight bytes from there on, of which all after the bits so far are 0. */
export let out: usize = 0;
/** How many of that byte's bits are taken. */
export let taken: u32 = 0;

/** `bits` is how many bits of the byte at `at` have been written already. */
export function moveTo(at: usize, bits: u32): void {
  out = at;
  taken = bits;
  if (!bits) store<u8>(at, 0);
}

export function putBits(value: u32, count: u32): void {
  store<u64>(out, load<u8>(out) | ((<u64>value) << taken));
  out += (taken + count) >> 3;
  taken = (taken + count) & 7;
}

export function alignToByte(): void {
  putBits(0, -taken & 7);
}
