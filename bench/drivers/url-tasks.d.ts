export const URL_TASKS: Record<'normalize' | 'parse', (line: string) => string>;
