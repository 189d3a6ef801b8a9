// The whole kernel: the core, and the jobs on URLs, which `urlmill/core` does without.

export * from './core';
export { checkCells } from './urls/check';
export { editCells } from './urls/edit';
export { getCells } from './urls/get';
export { deferAbnormal, lacksScheme } from './urls/normal';
