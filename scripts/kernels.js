// Compiles the kernels, and writes each into build/ as a module that the bundles import.

import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { readFileSync, writeFileSync } from 'node:fs';

/** Each target of asconfig.json, and its source. */
const KERNELS = {
  core: 'assembly/core.ts',
  full: 'assembly/full.ts',
  tally: 'assembly/tally.ts',
  inflate: 'assembly/gzip/inflate/gzip.ts',
  deflate: 'assembly/gzip/deflate/deflate.ts',
};

/**
 * Each relaxed instruction that the kernel uses, and the plain one that does the same on its operands. An opcode may
 * be padded, so both are three bytes long, and one binary with a list of places serves as both builds.
 */
const TWINS = [
  { relaxed: 'fd8002', plain: 'fd8e00', names: ['i8x16.relaxed_swizzle', 'i8x16.swizzle'] },
  { relaxed: 'fd8902', plain: 'fdd200', names: ['i8x16.relaxed_laneselect', 'v128.bitselect'] },
];

function textOf(binary) {
  const module = binaryen.readBinaryWithFeatures?.(binary, binaryen.Features.All) ?? binaryen.readBinary(binary);
  return module.emitText();
}

/** The plain build, and for each relaxed opcode the places at which it goes. */
function withoutRelaxed(relaxed) {
  const binary = Buffer.from(relaxed);
  const patches = {};
  let expected = textOf(relaxed).replaceAll('i8x16.laneselect', 'i8x16.relaxed_laneselect');
  for (const twin of TWINS) {
    patches[twin.relaxed] = [];
    for (let at = 0; (at = binary.indexOf(twin.relaxed, at, 'hex')) >= 0; at += binary.write(twin.plain, at, 'hex'))
      patches[twin.relaxed].push(at);
    expected = expected.replaceAll(...twin.names);
  }
  // The same bytes could stand in a number, or in data.
  if (textOf(binary) !== expected || expected.includes('.relaxed_'))
    throw new Error('the plain kernel is not the relaxed one with its instructions replaced');
  return { binary, patches };
}

/** A binary is embedded as text, so that no bundler needs a loader for it. `--debug` keeps its names, for profiles. */
export async function buildKernels(flags) {
  for (const [target, source] of Object.entries(KERNELS)) {
    const { error } = await asc.main([source, '--target', target, ...flags], { stderr: process.stderr });
    if (error) throw error;
    const compiled = readFileSync(`build/${target}.wasm`);
    const { binary, patches } = target === 'full' ? withoutRelaxed(compiled) : { binary: compiled };
    writeFileSync(`build/${target}.wasm`, binary);
    // The benchmark's bare loop takes this as it is.
    if (patches) writeFileSync('build/relaxed.wasm', compiled);
    // Hex digits keep the bytes' repeats in step, so they gzip a fifth smaller than Base64 does, and are quick to read.
    const text = binary.toString('hex');
    const type = 'string | Uint8Array<ArrayBuffer> | WebAssembly.Module';
    writeFileSync(`build/${target}-binary.ts`, `export const BINARY = '${text}' as ${type};\n`);
    if (patches)
      writeFileSync(
        'build/relaxed.ts',
        `export const RELAXED: Record<string, number[]> = ${JSON.stringify(patches)};\n`,
      );
  }
}
