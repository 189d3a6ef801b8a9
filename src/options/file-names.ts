// What a file's name tells.

/** A log that has been rotated has a number after that ending. */
export const COMPRESSED_NAME = /\.(?:gz|zstd?|xz|bz2)(\.\d+)?$/i;

/** The extension in lower case, before any that tells of compression, and before a rotation's number or date. */
export function kindOfFile(name: string): string | undefined {
  return /\.([a-z]+)(?:\.(?:gz|zstd?|xz|bz2)|[._-]\d[\dtz:]*)*$/i.exec(name)?.[1]?.toLowerCase();
}

export function isTableName(name: string): boolean {
  return ['csv', 'tsv'].includes(kindOfFile(name) ?? '');
}
