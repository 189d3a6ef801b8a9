// The names that Java, Python and Windows have for the Encoding Standard's charsets.

/** Each turns a name without its punctuation into a label of the standard. */
const ALIASES: [RegExp, string][] = [
  [/^(?:cp|ms|x?windows)932$|^(?:shiftjis|windows31j|mskanji)$/, 'shift_jis'],
  [/^(?:cp|ms|x?windows|xmswin)936$|^(?:euccn|gb2312)$/, 'gbk'],
  [/^(?:cp|ms|x?windows)949$|^(?:uhc|euckr)$/, 'euc-kr'],
  [/^(?:cp|ms|x?windows)950$|^big5(?:hkscs|tw)$/, 'big5'],
  [/^(?:cp|ms|x?windows)874$|^tis620$/, 'windows-874'],
  [/^(?:cp|windows)(125\d)$/, 'windows-$1'],
  [/^(?:iso)?8859(\d+)$/, 'iso-8859-$1'],
  [/^latin9$/, 'iso-8859-15'],
  [/^iso2022jp$/, 'iso-2022-jp'],
  [/^eucjp$/, 'euc-jp'],
  [/^koi8([ru])$/, 'koi8-$1'],
  [/^x?macroman$/, 'macintosh'],
  [/^x?maccyrillic$/, 'x-mac-cyrillic'],
  [/^usascii$/, 'ascii'],
];

/** What the label would be in the standard. Some, such as `latin-1`, need only lose their punctuation. */
export function standardLabel(label: string): string {
  const bare = label.toLowerCase().replace(/[-_ ]/g, '');
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  return alias ? bare.replace(...alias) : bare;
}
