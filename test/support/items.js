// URLs, as binary strings, in which every item has something to find.
import fc from 'fast-check';

const some = (maxLength, ...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength });
const UUID = '123E4567-e89b-12d3-a456-426614174000';

export const itemUrl = fc
  .tuple(
    fc.constantFrom('https://www.a.co.uk/', 'http://A.example/', 'https://b.a.example:8/', '//c/', '/'),
    some(6, '/', '/', '.', ';', '7', '%37', 'Ab', '%2F', '%2e', '%3B', '01234567abcdef', UUID, '\xc3\xa9', ',', '%0A'),
    fc.constantFrom('', '?', '?', '?a='),
    some(9, '&', '&', '=', '=', 'a', 'A', 'long-name', '%61', '+', '%26', '%3D', '%22', ',', '-', '%C3%A9', '%09', '#'),
  )
  .map((parts) => parts.join(''));
