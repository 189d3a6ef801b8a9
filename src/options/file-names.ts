// What a file's name tells.

/** A log that has been rotated has a number after that ending. */
export const COMPRESSED_NAME = /\.(?:gz|zstd?|xz|bz2)(\.\d+)?$/i;

/** The extension in lower case, before any that tells of compression. */
export function kindOfFile(name: string): string | undefined {
  return /\.(\w+)$/.exec(name.replace(COMPRESSED_NAME, '$1'))?.[1]?.toLowerCase();
}

export function isTableName(name: string): boolean {
  return ['csv', 'tsv'].includes(kindOfFile(name) ?? '');
}
