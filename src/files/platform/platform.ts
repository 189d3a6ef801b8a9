// The system that this runs on. No file outside this folder asks which one it is.

import { UNIX } from './unix.js';
import { WINDOWS } from './windows.js';

export const platform = process.platform === 'win32' ? WINDOWS : UNIX;
