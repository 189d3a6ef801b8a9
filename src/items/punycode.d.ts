// What is used of the package punycode.js, which has no types of its own.

declare module 'punycode.js' {
  const punycode: { toUnicode(host: string): string };
  export default punycode;
}
