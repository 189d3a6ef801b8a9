// urlmill's kernel with nothing around it, as the floor for the command: node bare-loop.cjs BUILD_FOLDER FILE.
// Each core reads shards by position, encodes them and writes them. No thread counts lines, checks UTF-8 or waits for
// another, so the shards are in order only under CHECK, which the benchmark sets while it checks the output.

const { openSync, readFileSync, readSync, writeFileSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { isMainThread, Worker, workerData } = require('node:worker_threads');

const SHARD = 2 * 1024 * 1024;
const PAGE = 65536;
const [TICKETS, TURN] = [0, 1];
// Without this, starting a worker makes a pipe on standard output non-blocking.
const OWN_STREAMS = { stdout: true, stderr: true };

function start() {
  const [folder, file] = process.argv.slice(2);
  const relaxed = readFileSync(`${folder}/relaxed.wasm`);
  const module = new WebAssembly.Module(WebAssembly.validate(relaxed) ? relaxed : readFileSync(`${folder}/full.wasm`));
  const shared = { module, fd: openSync(file, 'r'), words: new Int32Array(new SharedArrayBuffer(8)) };
  for (let i = 1; i < availableParallelism(); i++) new Worker(process.argv[1], { workerData: shared, ...OWN_STREAMS });
  return shared;
}

const { module: kernel, fd, words } = isMainThread ? start() : workerData;
// Of the kernel's imports, encoding calls only the one that asks where the output's room ends.
const imports = {};
for (const { module, name } of WebAssembly.Module.imports(kernel))
  imports[module] = { ...imports[module], [name]: () => bytes.length };
const wasm = new WebAssembly.Instance(kernel, imports).exports;
const inputAt = wasm.memory.grow((5 * SHARD) / PAGE) * PAGE;
const outputAt = inputAt + SHARD + PAGE;
const bytes = new Uint8Array(wasm.memory.buffer);
// The bytes that stay, as src/kernel/ascii-set.ts lays a set out.
const kept = new Int32Array(4);
for (let code = 0; code < 0x80; code++)
  if (/[\w.~\n-]/.test(String.fromCharCode(code))) kept[(code >> 2) & 3] |= 1 << (8 * (code & 3) + (code >> 4));

for (;;) {
  const ticket = Atomics.add(words, TICKETS, 1);
  const length = readSync(fd, bytes, inputAt, SHARD, ticket * SHARD);
  if (length === 0) break;
  const end = outputAt + wasm.encode(inputAt, length, outputAt, 0, ...kept, 0, 1);
  if (process.env.CHECK) for (let turn; (turn = Atomics.load(words, TURN)) !== ticket;) Atomics.wait(words, TURN, turn);
  writeFileSync(1, bytes.subarray(outputAt, end));
  Atomics.add(words, TURN, 1);
  Atomics.notify(words, TURN);
}
