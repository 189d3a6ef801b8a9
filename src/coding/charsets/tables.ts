// The one file that imports the charset library. The commands load it only when an option names a charset.

import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import type { Charsets } from '../../options/charsets.js';
import { standardLabel } from './aliases.js';
import { kernelCharset } from './in-kernel.js';

const MULTI_BYTE = ['big5', 'euc-jp', 'euc-kr', 'gb18030', 'gbk', 'iso-2022-jp', 'shift_jis'];

export const charsets: Charsets = {
  inKernel: (name) => kernelCharset(name, charsets),
  nameOf(label) {
    const name = normalizeEncoding(label) ?? normalizeEncoding(standardLabel(label));
    // `replacement` stands for the charsets that the standard refuses to read.
    return name === null || name === 'replacement' ? undefined : name;
  },
  decoder: (name, options) => new TextDecoder(name, options),
  encoder: (name) => (MULTI_BYTE.includes(name) ? createMultibyteEncoder(name) : createSinglebyteEncoder(name)),
};
